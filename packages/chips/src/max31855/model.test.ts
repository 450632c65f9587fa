import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';

test('each fault has its bit, and the cold junction is still given', async () => {
  const { model, read, wait } = await openModel(
    'max31855',
    { internalTemperatureC: -1 },
    { bus: 'spi' },
  );
  for (const [fault, end] of [
    ['open', 'ff01'],
    ['shortToGround', 'ff02'],
    ['shortToSupply', 'ff04'],
  ]) {
    model.fault = fault;
    await wait(200);
    expect(await read(4)).toBe(`7ffd${end}`);
  }
});

test('a MAX6675 that is read too often never finishes a conversion', async () => {
  const { read, wait } = await openModel(
    'max31855',
    { part: 'MAX6675', temperatureC: 100 },
    { bus: 'spi' },
  );
  for (let i = 0; i < 5; i++) {
    await wait(200);
    expect(await read(2)).toBe('0000');
  }
  await wait(220);
  expect(await read(2)).toBe('0c80');
});
