import { shown } from '../parse-record.js';
import { TraceError } from '../trace-format.js';
import { PROTOCOLS } from './protocols/list.js';
import type { DecoderContext, Protocol } from './protocols/protocol.js';

/** A bus to decode from a capture. */
export interface CaptureBus {
  /** One of `i2c`, `spi`, `uart`, `swd` and `pin`. */
  readonly protocol: string;
  /**
   * The channel of each wire, and the protocol's other keys: `{ scl: 'D0', sda: 'D1' }`. The key `bus`
   * names the bus in the records; by default they are `i2c0`, `i2c1` and so on.
   */
  readonly settings: Readonly<Record<string, string | number>>;
}

/** A {@link CaptureBus}, checked. */
export interface Wiring extends Pick<DecoderContext, 'bus' | 'choice' | 'integer'> {
  readonly protocol: Protocol;
  /** The index of each wire's channel. */
  readonly channels: ReadonlyMap<string, number>;
}

const MOST_LISTED = 32;
const LONGEST_NAME = 256;

/** By its name; or else in any case; or else by the number in `D3` or `Channel 3`. */
function channelIndex(channels: readonly string[], name: string): number {
  const loose = (text: string): string => text.toLowerCase().replace(/\s/g, '');
  const tests = [
    (channel: string) => channel === name,
    (channel: string) => loose(channel) === loose(name),
    (channel: string) => loose(channel).replace(/^(channel|ch|d)(?=\d+$)/, '') === name,
  ];
  for (const test of tests) {
    const count = channels.filter(test).length;
    if (count === 1) return channels.findIndex(test);
    if (count > 1) throw new TraceError(`${count} channels are called ${shown(name)}; rename them`);
  }
  const listed = channels.slice(0, MOST_LISTED).join(', ');
  const more = channels.length > MOST_LISTED ? ' and more' : '';
  throw new TraceError(`there is no channel ${shown(name)}; there are ${listed}${more}`);
}

function wiringOf(
  { protocol: name, settings }: CaptureBus,
  defaultBus: string,
  channels: readonly string[],
): Wiring {
  const protocol = PROTOCOLS.find((known) => known.name === name);
  if (!protocol)
    throw new TraceError(
      `${shown(name)} is none of the protocols: ${PROTOCOLS.map((known) => known.name).join(', ')}`,
    );
  const refuse = (problem: string): never => {
    throw new TraceError(`${name}: ${problem}; write ${protocol.usage}`);
  };
  const given = new Map(Object.entries(settings).map(([key, value]) => [key, String(value)]));
  const wires = new Map<string, number>();
  for (const [key, value] of given) {
    if (Object.hasOwn(protocol.wires, key)) {
      const index = channelIndex(channels, value);
      if ([...wires.values()].includes(index)) refuse(`two wires have the channel ${shown(value)}`);
      wires.set(key, index);
    } else if (key !== 'bus' && !protocol.settings.includes(key))
      refuse(`${shown(key)} is unknown`);
  }
  for (const keys of protocol.needs)
    if (!keys.some((key) => given.has(key))) refuse(`${keys.join(' or ')} is missing`);
  const bus = given.get('bus') ?? defaultBus;
  if (bus === '' || bus.length > LONGEST_NAME) refuse(`bus needs 1 to ${LONGEST_NAME} characters`);

  return {
    protocol,
    bus,
    channels: wires,
    choice(key, choices) {
      const value = given.get(key)?.toLowerCase();
      if (value === undefined) return undefined;
      const chosen = choices.find((choice) => String(choice).toLowerCase() === value);
      return chosen ?? refuse(`${key} is ${shown(value)}, not ${choices.join(' or ')}`);
    },
    integer(key, min, max) {
      const value = given.get(key);
      if (value === undefined) return undefined;
      if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
      return refuse(`${key} is ${shown(value)}, not a whole number from ${min} to ${max}`);
    },
  };
}

export function checkBuses(buses: readonly CaptureBus[], channels: readonly string[]): Wiring[] {
  return buses.map((bus, index) => {
    const earlier = buses.slice(0, index).filter(({ protocol }) => protocol === bus.protocol);
    return wiringOf(bus, `${bus.protocol}${earlier.length}`, channels);
  });
}

/** The channels whose names end in that of a wire, grouped by what comes before: `spi0` in `spi0_clk`. */
function groupsOf(protocol: Protocol, channels: readonly string[]) {
  const groups = new Map<string, { wire: string; channel: string }[]>();
  for (const channel of channels) {
    const plain = channel.replace(/[#/~!]|_[nN]$/g, '').trim();
    const last = plain.split(/[\s_.-]/).at(-1) ?? '';
    const wire = Object.entries(protocol.wires).find(([, names]) => names.test(last.toLowerCase()));
    if (!wire) continue;
    const prefix = plain.slice(0, Math.max(0, plain.length - last.length - 1));
    groups.set(prefix, groups.get(prefix) ?? []);
    groups.get(prefix)?.push({ wire: wire[0], channel });
  }
  return groups;
}

/** The buses that the names of the channels suggest. Each of several chip selects makes one. */
export function guessBuses(channels: readonly string[]): CaptureBus[] {
  return PROTOCOLS.flatMap((protocol) =>
    [...groupsOf(protocol, channels)].flatMap(([prefix, found]) => {
      const wires = Object.fromEntries(found.map(({ wire, channel }) => [wire, channel]));
      const lacks = (key: string): boolean => !(key in wires) && key in protocol.wires;
      if (protocol.needs.some((keys) => keys.every(lacks))) return [];
      const named = prefix !== '' && prefix.toLowerCase() !== protocol.name;
      const selects = found.filter(({ wire }) => wire === 'cs');
      const bus = named ? { bus: prefix } : selects.length > 1 && { bus: `${protocol.name}0` };
      const variants = selects.map(({ channel }, index) => {
        const line = Number(/(\d{1,2})#?$/.exec(channel)?.[1] ?? index);
        return { cs: channel, ...(line > 0 && { line }) };
      });
      return (variants.length > 0 ? variants : [{}]).map((variant) => ({
        protocol: protocol.name,
        settings: { ...wires, ...variant, ...bus },
      }));
    }),
  );
}
