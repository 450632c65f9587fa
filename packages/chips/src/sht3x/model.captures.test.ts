import { expect } from '@jest/globals';
import { openModel, recordsOf, replay } from '../bare-model.fixture.js';
import { witness } from '../witness.fixture.js';

witness('sht3x', 'a real SHT31', async () => {
  const records = recordsOf('sht31/single_shot.timed.jsonl');
  // The measurements come from the trace, and their 24 CRCs from the model.
  const report = await replay(records, { chip: 'sht3x', address: 0x45 });
  expect(report).toMatchObject({ passed: true, said: [] });
  expect(report.compared - report.acknowledgements).toBe(24);
  const { ask } = await openModel('sht3x', { temperatureC: 25.844, humidityPercent: 28.319 });
  expect(await ask('2400', 15, 6)).toBe(records[0].segments[0].data);
});
