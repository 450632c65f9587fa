import type { ModelContext } from 'embvm-ts/internal/sim';
import type { PinName } from 'embvm-ts/runtime';
import { Pca95xxModel } from '../model-kit/pca95xx-model.js';

/** A PCA9555. Its pins are the simulation's `<name>.0` to `<name>.15`. */
export class Pca9555Model extends Pca95xxModel {
  /** `interruptPin` is where INT leads, with a pull-up resistor. TI's part has an erratum in INT. */
  constructor(context: ModelContext, interruptPin?: PinName, maker: 'NXP' | 'TI' = 'NXP') {
    super(context, { ports: 2, hasPullUps: true, mistakesReads: maker === 'TI', interruptPin });
  }
}
