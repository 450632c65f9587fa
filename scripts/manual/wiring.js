// Works out from a checked board which pin of its platform each pin of a device goes to.

const PI_HEADER = { 4: 7, 5: 29, 6: 31, 17: 11, 18: 12, 22: 15, 27: 13 };
const FTDI = {
  title: 'FT232H',
  VCC: '3.3 V',
  SCL: 'AD0',
  SDA: ['AD1', 'AD2'],
  SCK: 'AD0',
  MOSI: 'AD1',
  MISO: 'AD2',
  cs: (line) => `AD${3 + line}`,
  pin: (pin) => (pin < 8 ? `AD${pin}` : `AC${pin - 8}`),
};

/** What each platform calls the signals. One that is not named here goes by its own name. */
const HOSTS = {
  sim: { title: 'Controller', cs: (line) => `CS ${line}`, pin: (pin) => `pin ${pin}` },
  ft232h: FTDI,
  ch341a: {
    title: 'CH341A',
    VCC: '3.3 V',
    SCK: 'D3',
    MOSI: 'D5',
    MISO: 'D7',
    cs: (line) => `D${line}`,
    pin: (pin) => `D${pin}`,
  },
  firmata: {
    title: 'Arduino Uno',
    VCC: '5 V',
    // A module's pin for 5 V, where VCC may take only 3.3 V.
    supplyPin: 'VIN',
    SCL: 'A5',
    SDA: 'A4',
    SCK: 'pin 13',
    MOSI: 'pin 11',
    MISO: 'pin 12',
    cs: (line) => `pin ${10 - line}`,
    pin: (pin) => `pin ${pin}`,
  },
  linux: {
    title: 'Raspberry Pi',
    VCC: '3.3 V, pin 1',
    GND: 'GND, pin 6',
    SCL: 'GPIO3, pin 5',
    SDA: 'GPIO2, pin 3',
    SCK: 'GPIO11, pin 23',
    MOSI: 'GPIO10, pin 19',
    MISO: 'GPIO9, pin 21',
    cs: (line) => `CE${line}, pin ${24 + 2 * line}`,
    pin: (pin) => `GPIO${pin}` + (pin in PI_HEADER ? `, pin ${PI_HEADER[pin]}` : ''),
  },
  'cmsis-dap': { title: 'Debug probe' },
};

/** Each signal of a bus: the device's name for it, its role, and the host's name if that differs. */
const SIGNALS = {
  i2c: [
    ['SCL', 'clock'],
    ['SDA', 'data'],
  ],
  spi: [
    ['SCK', 'clock'],
    ['MOSI', 'data'],
    ['MISO', 'reply'],
  ],
  uart: [
    ['RX', 'data', 'TX'],
    ['TX', 'reply', 'RX'],
  ],
  swd: [
    ['SWCLK', 'clock'],
    ['SWDIO', 'data'],
  ],
};

/** The far end of a wire that goes to another device, and not to the host. */
const onDevice = (device, name) => ({ source: { device, name } });

function busPins({ bus, cs }, host, board) {
  if (!bus) return [];
  const isOneOfSeveral = board.buses.filter(({ type }) => type === bus.type).length > 1;
  const pins = SIGNALS[bus.type].map(([name, role, signal = name]) => {
    if (bus.behind)
      return { name, role, ...onDevice(bus.behind.name, `channel ${bus.behind.index} ${name}`) };
    const from = host[signal] ?? (isOneOfSeveral ? `${bus.name} ${signal}` : signal);
    return { name, role, from: [from].flat() };
  });
  return typeof cs === 'number'
    ? [...pins, { name: 'CS', role: 'select', from: [host.cs(cs)] }]
    : pins;
}

/** `dc` is DC, `addressPins.0` is address 0, and `pins.0` is channel 0. */
function nameOfKey(key) {
  const [word, index] = key.split('.');
  if (index !== undefined)
    return `${word.replace(/Pins$/, '').replace(/^pins$/, 'channel')} ${index}`;
  return word === 'pin' ? 'signal' : word.replace(/Pin$/, '').toUpperCase();
}

function otherPins({ pins }, host) {
  return pins.map(({ pin, path, expander }) => {
    const name = nameOfKey(path.split('.').slice(2).join('.'));
    // Not "pin 8", which would be taken for a leg of the package.
    if (expander) return { name, ...onDevice(expander.name, `line ${expander.index}`) };
    return { name, from: [typeof pin === 'number' ? host.pin(pin) : pin] };
  });
}

/** A device's pins, from its signals and the pins for power. This has the kinds that are special. */
const LAYOUTS = {
  led: ([signal], { supply, ground }, { activeLow }) =>
    activeLow
      ? [
          { ...supply, name: 'anode' },
          { ...signal, name: 'cathode', resistor: '330 Ω' },
        ]
      : [
          { ...ground, name: 'cathode' },
          { ...signal, name: 'anode', resistor: '330 Ω' },
        ],
  button: (signals, { supply, ground }, { activeLow }) => [activeLow ? ground : supply, ...signals],
  analog: (signals, { supply, ground }) => [supply, ground, ...signals],
  servo: (signals, { ground }) => [
    { name: 'VCC', role: 'supply', label: 'its own 5 V' },
    ground,
    ...signals,
  ],
  // Another processor has power of its own.
  'spi-messages': (signals, { ground }) => [ground, ...signals],
  'spi-peripheral': (signals, { ground }) => [ground, ...signals],
};

function pinsOf(device, host, board) {
  const { chip, options } = device;
  // `connectSpi` wires this one, and so the board gives it no bus.
  const place = chip.name === 'spi-peripheral' ? { bus: { type: 'spi' }, cs: 0 } : device;
  const signals = [...busPins(place, host, board), ...otherPins(device, host)];
  if (signals.length === 0) return [];
  const ground = { name: 'GND', role: 'ground', from: [host.GND ?? 'GND'] };
  // A chip's entry does not know its voltage, so only a platform with a supply pin gets a wire.
  const supply = {
    name: host.supplyPin ?? 'VCC',
    role: 'supply',
    ...(host.VCC ? { from: [host.VCC] } : { label: 'its supply' }),
  };
  if (chip.name in LAYOUTS) return LAYOUTS[chip.name](signals, { supply, ground }, options);
  return [...(['i2c', 'spi'].includes(device.bus?.type) ? [supply] : []), ground, ...signals];
}

/**
 * The host's title, and the pins of each device that has any. A pin goes to the host's pins in `from`, to
 * the `source` on another device, or to a `label`. `without` lists signals to leave out. `listener` names
 * an instrument that is clipped to the first device's wires.
 */
export function wiringOf(board, { without = [], listener } = {}) {
  const host = HOSTS[board.platform];
  if (!host) throw new Error(`${board.source}: there is no picture of ${board.platform} yet`);
  const devices = board.devices
    .map((device) => ({
      names: [device.name, device.chip.name],
      pins: pinsOf(device, host, board).filter(({ name }) => !without.includes(name)),
    }))
    .filter(({ pins }) => pins.length > 0);
  for (const { source, role } of devices.flatMap(({ pins }) => pins).filter((pin) => pin.source)) {
    const { pins } = devices.find(({ names }) => names[0] === source.device);
    if (!pins.some(({ name }) => name === source.name))
      pins.push({ name: source.name, role, source, isSource: true });
  }
  if (listener)
    devices.push({
      names: [listener],
      pins: devices[0].pins.filter(({ role }) => role !== 'supply'),
    });
  return { host: host.title, devices };
}
