import { EmbvmError } from 'embvm-ts/core';
import {
  type AnyTraceRecord,
  type Capture,
  CAPTURE_PROTOCOLS,
  type CaptureBus,
  readAllRecords,
  specAmong,
} from 'embvm-ts/trace';
import type { HistoryLimits } from '../bench/history.js';
import { formatTime } from '../ui/format.js';
import { DeviceNames } from './device-names.js';
import { Recording } from './recording.js';

type Warn = (message: string) => void;

const FILE_LIMITS: HistoryLimits = { count: 200_000, characters: 64_000_000 };
/** Small enough that the page answers between pieces. */
const PIECE_BYTES = 2 ** 19;
const MOST_RAW_CHANNELS = 16;

async function* piecesOf(file: File): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < file.size; at += PIECE_BYTES)
    yield new Uint8Array(await file.slice(at, at + PIECE_BYTES).arrayBuffer());
}

/** Adds as much as fits. Pins that change too often are given up first, and the transfers go on. */
async function fill(
  recording: Recording,
  records: AsyncIterable<AnyTraceRecord>,
  warn: Warn,
): Promise<Recording> {
  const { fileName: name = '' } = recording;
  let pinsFit = true;
  for await (const record of records) {
    const upTo = (): string =>
      `up to ${record.line === undefined ? `${formatTime(record.t)} s` : `line ${record.line}`}`;
    if (record.type !== 'pin' && recording.isFullFor(record)) {
      warn(`${name} is shown only ${upTo()}; "embvm trace" reads it all`);
      break;
    }
    if (record.type !== 'pin' || recording.pinChanges < FILE_LIMITS.count) recording.add(record);
    else if (pinsFit) {
      pinsFit = false;
      recording.now = () => record.t;
      warn(`the pins of ${name} are shown only ${upTo()}`);
    }
  }
  return recording;
}

/** Whether a file is a logic analyser's. Anything else is read as a trace, and gets a trace's errors. */
export async function isCapture(file: File): Promise<boolean> {
  const head = await file.slice(0, 256).text();
  if (head.includes('"embvm-trace"')) return false;
  return /\.(sr|vcd|csv)$/i.test(file.name) || /^(PK|\s*\$)/.test(head);
}

/** Reads a trace file, with the command line's errors. */
export async function readTraceFile(file: File, onWarning: Warn): Promise<Recording> {
  const { BUILT_IN_CHIPS } = await import('embvm-ts/chips');
  const recording = new Recording(FILE_LIMITS, file.name);
  const specOf = specAmong(BUILT_IN_CHIPS);
  const records = readAllRecords(piecesOf(file), {
    name: file.name,
    onSource: (source) => (recording.source = source),
    onDevices: (devices) => (recording.names = new DeviceNames(devices, specOf)),
    onWarning,
  });
  return fill(recording, records, onWarning);
}

/** A protocol's usage gives each wire a letter from A to E. Its other settings name no channel. */
function channelsOf({ protocol, settings }: CaptureBus): (string | number | undefined)[] {
  const { usage = '' } = CAPTURE_PROTOCOLS.find(({ name }) => name === protocol) ?? {};
  return [...usage.matchAll(/(\w+)=[A-E]\b/g)].map(([, wire = '']) => settings[wire]);
}

/** Decodes a capture's buses. The channels that they leave are shown as pins. */
export function readCapture(
  capture: Capture,
  name: string,
  buses: readonly CaptureBus[],
  onWarning: Warn,
): Promise<Recording> {
  const { channels, format } = capture;
  const used = buses.flatMap(channelsOf);
  const left = channels.filter(
    (it) => it !== '' && !used.includes(it) && channels.indexOf(it) === channels.lastIndexOf(it),
  );
  if (left.length > MOST_RAW_CHANNELS)
    onWarning(`only ${MOST_RAW_CHANNELS} spare channels are shown; add one as in pin level=NAME`);
  const pins = left
    .slice(0, MOST_RAW_CHANNELS)
    .map((level) => ({ protocol: 'pin', settings: { level, bus: level } }));
  const recording = new Recording(FILE_LIMITS, name);
  recording.source = format;
  return fill(recording, capture.decode([...buses, ...pins], { onWarning }), onWarning);
}

/** Buses as they are typed: `i2c scl=D0,sda=D1; uart rx=D2,baud=9600`. */
export function formatBuses(buses: readonly CaptureBus[]): string {
  const pairs = (settings: object): string[] => Object.entries(settings).map((it) => it.join('='));
  return buses
    .map(({ protocol, settings }) => `${protocol} ${pairs(settings).join(',')}`)
    .join('; ');
}

export function parseBuses(text: string): CaptureBus[] {
  const parts = text.split(';').filter((part) => part.trim() !== '');
  return parts.map((part) => {
    const [, protocol = '', rest = ''] = /^[\s-]*(\S*)(.*)$/s.exec(part) ?? [];
    const pairs = rest.split(',').map((pair): [string, string] => {
      const [, key, value] = /^\s*(\w+)\s*=\s*(.*\S)\s*$/.exec(pair) ?? [];
      if (key && value) return [key.toLowerCase(), value];
      const { name, usage } = CAPTURE_PROTOCOLS.find((it) => it.name === protocol) ?? {
        name: 'i2c',
        usage: 'scl=A,sda=B',
      };
      throw new EmbvmError(
        `Buses: cannot read "${part.trim()}"; write ${name} ${usage}, with a semicolon between buses`,
      );
    });
    return { protocol: protocol.toLowerCase(), settings: Object.fromEntries(pairs) };
  });
}
