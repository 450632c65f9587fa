/**
 * Drivers for chips. Each takes a device handle, and runs on any platform.
 *
 * @module embvm-ts/drivers
 */
export {
  FrameBufferDisplay,
  type FrameBufferDisplayOptions,
} from './driver-kit/frame-buffer-display.js';
export { PortExpander } from './driver-kit/port-expander.js';
// Of the kit's other base classes, only the types that a driver's own signatures name.
export type {
  InfraredLightValues,
  LightSensorOptions,
} from './driver-kit/alerting-light-sensor.js';
export type { ColorPanelOptions } from './driver-kit/color-panel.js';
export type {
  AccelerometerValues,
  Detectors,
  ImuValues,
  InertialSensorOptions,
  MotionEvent,
} from './driver-kit/inertial-sensor.js';
export type { ClockChipOptions } from './driver-kit/nxp-clock.js';
export type { ColorOrder, SpiLedStripOptions } from './driver-kit/spi-led-strip.js';
export * from './generated/drivers.js';
