import { expect } from '@jest/globals';
import { openModel, recordsOf } from '../bare-model.fixture.js';
import { witness } from '../witness.fixture.js';

// The capture has no valid PEC, and its answers decode as writes, so it cannot be replayed.
witness('mlx90614', "a real chip's temperatures", async () => {
  const [first] = recordsOf('mlx90614/object_24c.jsonl');
  const [command, answer] = first.segments;
  const { get } = await openModel('mlx90614', { objectTemperatureC: 24.59 });
  expect(await get(command.data, 2)).toBe(answer.data.slice(0, 4));
});
