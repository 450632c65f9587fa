import { expect } from '@jest/globals';
import { openModel, recordsOf, replay } from '../bare-model.fixture.js';
import { witness } from '../witness.fixture.js';

witness('sht21', 'a real SHT21', async () => {
  const records = recordsOf('sht21/serial_and_hold.timed.jsonl');
  // The measurements and the serial number come from the trace, and their CRCs from the model.
  expect(await replay(records, { chip: 'sht21' })).toMatchObject({
    passed: true,
    said: [],
    learned: 12,
  });
  const { get } = await openModel('sht21', { temperatureC: 23.81 });
  expect(await get('e3', 3)).toBe(records[4].segments[1].data);
});
