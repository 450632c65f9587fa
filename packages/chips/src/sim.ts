/**
 * The simulator: virtual time, wires, chip models and faults.
 *
 * @module embvm-ts/sim
 */
export * from 'embvm-ts/internal/sim';
export * from './generated/models.js';
export { StorageModel, type StorageModelOptions } from './model-kit/storage-model.js';
export {
  type ModelRegister,
  RegisterModel,
  type RegisterModelFormat,
} from './model-kit/register-model.js';
export { AccelerometerModel } from './model-kit/accelerometer-model.js';
export { ImuModel } from './model-kit/imu-model.js';
export { LightSensorModel } from './model-kit/light-sensor-model.js';
export { RealTimeClockModel } from './model-kit/real-time-clock-model.js';
