/**
 * Trace files: reading, writing, printing, import from captures, export to VCD, and replay as a bus.
 *
 * @module embvm-ts/trace
 */
export type { DecodeOptions } from './capture/decode.js';
export type { CaptureFile } from './capture/formats/level-source.js';
export { type Capture, openCapture } from './capture/open-capture.js';
export { CAPTURE_PROTOCOLS } from './capture/protocols/list.js';
export type { CaptureProtocol } from './capture/protocols/protocol.js';
export type { CaptureBus } from './capture/wiring.js';
export { describeRecord } from './describe-record.js';
export {
  readAllRecords,
  readTrace,
  type ReadTraceOptions,
  type TraceChunks,
} from './read-trace.js';
export { ReplayI2cMaster } from './replay/replay-i2c-master.js';
export { ReplaySpiMaster } from './replay/replay-spi-master.js';
export type { ReplayOptions } from './replay/script.js';
export { type TraceDevice, traceDevicesOf } from './trace-devices.js';
export {
  type AnyTraceRecord,
  type AnyTraceRecords,
  MAX_LINE_LENGTH,
  TraceError,
  TraceMismatchError,
  type TraceRecord,
  type TraceRecords,
} from './trace-format.js';
export { traceToVcd } from './vcd/trace-to-vcd.js';
export { recordAllTraffic, recordTraffic, TraceWriter } from './trace-writer.js';
export { RegisterNames, specAmong, type SpecOf } from './register-names.js';
