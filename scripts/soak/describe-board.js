const echo = (place) => ({ chip: 'echo', ...place });
const range = (place) => ({
  chip: 'vl53l1x',
  bus: 'i2c0',
  mode: 'short',
  timingBudgetMs: 15,
  ...place,
});

/** A stuck SDA clears bits, and so can turn none of these addresses into another. */
const I2C_DEVICES = {
  screen: { chip: 'ssd1306', bus: 'i2c0', width: 64, height: 48 },
  range: range({ address: 0x31 }),
  range2: range({ address: 0x19, xshut: 'expander.2' }),
  air: { chip: 'bme280', bus: 'i2c0' },
  eeprom: { chip: 'eeprom24', bus: 'i2c0', address: 0x51, part: '24LC32' },
  expander: { chip: 'pca9555', bus: 'i2c0', address: 0x25, sim: { maker: 'TI' } },
  relays: { chip: 'pca9555', bus: 'i2c0', address: 0x23 },
  relay: { chip: 'gpio', direction: 'output', pin: 'relays.8' },
  output: { chip: 'gpio', direction: 'output', pin: 'expander.1' },
  echoI2c: echo({ bus: 'i2c0', address: 0x43 }),
  echoStrict: echo({ bus: 'i2c0', address: 0x45 }),
};

const SPI_DEVICES = {
  flash: { chip: 'spi-nor', bus: 'spi0', cs: 0 },
  card: { chip: 'sd-card', bus: 'spi0', cs: 1 },
  echoLine: echo({ bus: 'spi0', cs: 2 }),
};

/** How cards differ at their start. Each episode's card has one of these. */
const CARD_QUIRKS = [{}, { lowUntilReset: true }, { ignoredResets: 5 }, { replyGapBytes: 16 }];

/** How memories differ from their labels. Each episode's have one of these each. */
const EEPROM_QUIRKS = [{}, { sim: { pageSize: 8 } }, { part: '24LC64', sim: { part: '24LC32' } }];
const FLASH_QUIRKS = [
  { part: 'W25Q80DV' },
  { part: 'W25Q80DV', size: 2 ** 19, sfdp: true },
  { part: 'W25X05', eraseSize: 8192 },
  { part: 'W25X05', pageSize: 64 },
];

/** The pins that are free to be a chip select. With two ports, one on the port of each bus. */
const FREE_PINS = {
  sim: [4],
  ft232h: [7, 8],
  ft2232h: [4, 23],
  ft4232h: [4, 23],
  ch341a: [4],
  mcp2221: [],
  firmata: [4],
  linux: [4],
};

/** The runs that have a microcontroller on SWD, and the platform of each. */
export const SWD_RUNS = { 'sim-swd': 'sim', 'ft232h-swd': 'ft232h', 'cmsis-dap': 'cmsis-dap' };

export const PLATFORMS = [...Object.keys(FREE_PINS), ...Object.keys(SWD_RUNS)];

function swdBoard(random) {
  // Large sectors take long to simulate.
  const chip = random.pick(random.oneIn(4) ? ['stm32f4', 'nrf52'] : ['efm32', 'stm32f1']);
  // Only the original Gecko needs an address for each word, which takes long too.
  const sim = chip === 'efm32' && !random.oneIn(3) ? { part: 'EFM32TG840F32' } : {};
  return {
    buses: { swd0: { type: 'swd', hz: random.pick([1_000_000, 4_000_000]) } },
    devices: { mcu: { chip, bus: 'swd0', sim } },
  };
}

/** An FT232H has one bus, so it gets either. So does Firmata, which makes them two firmwares. */
function busTypesOf(platform, random) {
  if (platform === 'ft232h' || platform === 'firmata') return [random.pick(['i2c', 'spi'])];
  return platform === 'mcp2221' ? ['i2c'] : ['i2c', 'spi'];
}

/** As many chips as the platform can carry. */
export function describeBoard(platform, random) {
  if (platform in SWD_RUNS) return swdBoard(random);
  const types = busTypesOf(platform, random);
  const board = { buses: {}, devices: {} };
  if (types.includes('i2c')) {
    board.buses.i2c0 = { type: 'i2c', hz: 400_000 };
    Object.assign(board.devices, I2C_DEVICES);
    board.devices.eeprom = { ...board.devices.eeprom, ...random.pick(EEPROM_QUIRKS) };
  }
  if (types.includes('spi')) {
    board.buses.spi0 = { type: 'spi', hz: random.pick([2_000_000, 10_000_000]) };
    const echoPin = echo({ bus: 'spi0', csPin: random.pick(FREE_PINS[platform]) });
    Object.assign(board.devices, SPI_DEVICES, { echoPin });
    board.devices.flash = { ...board.devices.flash, sim: random.pick(FLASH_QUIRKS) };
    board.devices.card = { ...board.devices.card, sim: random.pick(CARD_QUIRKS) };
  }
  if (types.length === 2) board.devices.echoExpander = echo({ bus: 'spi0', csPin: 'expander.9' });
  // The echo on I2C needs a repeated START after many bytes, and the memories are slow to fill.
  if (platform === 'firmata')
    for (const name of ['echoI2c', 'echoStrict', 'card'])
      Reflect.deleteProperty(board.devices, name);
  // As a Raspberry Pi 5 needs.
  if (platform === 'linux' && random.oneIn(2)) board.buses.spi0.linux = { spareCs: 4 };
  // Not every bridge has a fourth chip select.
  if (platform === 'sim' || platform === 'linux')
    board.devices.ethernet = { chip: 'enc28j60', bus: 'spi0', cs: 3, pollMs: 50 };
  return board;
}
