import { expect, test } from '@jest/globals';
import { openModel } from '../bare-model.fixture.js';
import { witness } from '../witness.fixture.js';

witness('mlx90614', "Melexis's examples of a PEC", async () => {
  // From the application note on SMBus: erasing and writing the address, by way of address 0.
  const { board, get, wait, said } = await openModel('mlx90614', { objectTemperatureC: 28.01 });
  const everyone = board.get('bus0').device(0);
  await everyone.write([0x2e, 0x00, 0x00, 0x6f]);
  await wait(5);
  await everyone.write([0x2e, 0x5a, 0x00, 0xe1]);
  await wait(5);
  expect(await get('2e', 2)).toBe('5a00');
  expect(await get('07', 3)).toBe('d23a30');
  expect(said()).toBe('');
});

test('after a STOP the command is forgotten', async () => {
  const { ask } = await openModel('mlx90614');
  expect(await ask('07', 0, 3)).toBe('ffffff');
});

test('a wrong PEC, or a cell that was not erased, is reported', async () => {
  const { board, send, get, said } = await openModel('mlx90614');
  await expect(send('24000000')).rejects.toThrow();
  expect(await get('24', 2)).toBe('ffff');
  await board.get('bus0').device(0).write([0x2e, 0x5a, 0x00, 0xe1]);
  expect(said()).toMatch(/wrong PEC.*\n.*without being erased/);
});

test('a shiny object reads too cool, and one that is too hot sets the error flag', async () => {
  const { model, get } = await openModel('mlx90614', { objectTemperatureC: 100, emissivity: 0.5 });
  const celsius = Buffer.from(await get('07', 2), 'hex').readUInt16LE() / 50 - 273.15;
  expect(celsius).toBeCloseTo(((373.15 ** 4 + 294.65 ** 4) / 2) ** 0.25 - 273.15, 1);
  model.objectTemperatureC = 900;
  expect(await get('07', 2)).toBe('0080');
});
