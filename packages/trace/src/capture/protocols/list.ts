import { i2c } from './i2c.js';
import { pin } from './pin.js';
import type { CaptureProtocol, Protocol } from './protocol.js';
import { spi } from './spi.js';
import { swd } from './swd.js';
import { uart } from './uart.js';

export const PROTOCOLS: readonly Protocol[] = [i2c, spi, uart, swd, pin];

/** The protocols that can be decoded from a capture. @internal */
export const CAPTURE_PROTOCOLS: readonly CaptureProtocol[] = PROTOCOLS;
