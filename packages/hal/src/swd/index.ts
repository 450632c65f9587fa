export type { SwdAck, SwdTraffic, SwdTrafficPacket } from '../traffic.js';
export { CortexM } from './cortex-m.js';
export { MemAp } from './mem-ap.js';
export type { MemoryStep } from './memory-step.js';
export { type SwdPacket, SwdPacketRun } from './packet-run.js';
export {
  parityOf,
  SWD_ACKS,
  SWD_RESET_SEQUENCE,
  type SwdBatch,
  type SwdOutcome,
  swdRequest,
} from './swd-batch.js';
export { SwdMaster } from './swd-master.js';
export type { SwdOp, SwdPlan, SwdStep } from './swd-plan.js';
