import type { ModelContext } from 'embvm-ts/internal/sim';
import { nearestCode } from '../model-kit/codes.js';
import type { ModelRegister } from '../model-kit/register-model.js';
import {
  BUS,
  CALIBRATION,
  CONFIG,
  CURRENT,
  POWER,
  SHUNT,
  type ShuntConverter,
  ShuntMonitorModel,
} from '../model-kit/shunt-monitor-model.js';

const [BUS_32_VOLTS, CNVR, OVF] = [0x2000, 2, 1];
const [SHUNT_STEP_VOLTS, BUS_STEP_VOLTS] = [10e-6, 4e-3];
/** 40 mV across the shunt, or 16 V on the bus. */
const SMALLEST_RANGE = 4000;
/** For 9 to 12 bits. */
const TIMES_US = [84, 148, 276, 532];

/** What a value of BADC or SADC means: fewer bits, or an average of several samples. */
function resolutionOf(setting: number): { timeUs: number; step: number } {
  if (setting & 8) return { timeUs: 532 << (setting & 7), step: 1 };
  return { timeUs: TIMES_US[setting & 3] as number, step: 8 >> (setting & 3) };
}

/** An INA219 or INA220. */
export class Ina219Model extends ShuntMonitorModel {
  /** @internal */
  protected readonly registers: Record<number, ModelRegister> = {
    [CONFIG]: { reset: 0x399f, writable: 0x3fff, written: (value) => this.configured(value) },
    [SHUNT]: {},
    [BUS]: { read: (code) => (code << 3) | (this.ready ? CNVR : 0) | (this.overflowed ? OVF : 0) },
    [POWER]: { wasRead: () => (this.ready = false) },
    [CURRENT]: {},
    [CALIBRATION]: { writable: 0xfffe },
  };
  readonly #shuntOhms: number;

  /** @internal */
  constructor(
    context: ModelContext<
      { readonly shuntOhms: number },
      { readonly volts: number; readonly amperes: number }
    >,
  ) {
    super(context);
    this.#shuntOhms = context.device.options.shuntOhms;
    this.powerOn();
  }

  /** @internal */
  protected converter(): ShuntConverter {
    const config = this.get(CONFIG);
    const [shunt, bus] = [resolutionOf(config >> 3), resolutionOf(config >> 7)];
    const shuntLimit = SMALLEST_RANGE << ((config >> 11) & 3);
    const busLimit = SMALLEST_RANGE << (config & BUS_32_VOLTS ? 1 : 0);
    const code = (steps: number, { step }: typeof bus, least: number, most: number): number =>
      step * nearestCode(steps / step, least / step, most / step);
    const shuntSteps = (this.amperes * this.#shuntOhms) / SHUNT_STEP_VOLTS;
    return {
      shuntUs: shunt.timeUs,
      busUs: bus.timeUs,
      shuntCode: code(shuntSteps, shunt, -shuntLimit, shuntLimit),
      busCode: code(this.volts / BUS_STEP_VOLTS, bus, 0, busLimit),
      currentDivisor: 4096,
      powerDivisor: 5000,
    };
  }
}
