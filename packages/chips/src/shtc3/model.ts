import type { ChipModel, I2cTarget, ModelContext } from 'embvm-ts/internal/sim';
import { codeOnScale } from '../model-kit/codes.js';
import { checkedWords, type Command, CommandPort } from '../model-kit/command-port.js';

const [WAKE, SLEEP, RESET, READ_ID] = [0x3517, 0xb098, 0x805d, 0xefc8];
const START_UP_US = 240;

/** An SHTC3, or the older SHTC1, which has no sleep command. */
export class Shtc3Model implements ChipModel {
  /** The temperature of the air. */
  temperatureC: number;
  /** The relative humidity of the air. */
  humidityPercent: number;
  readonly i2c: I2cTarget;
  readonly #port: CommandPort;
  #asleep = false;

  /** @internal */
  constructor(
    context: ModelContext,
    sim: { readonly part: string; readonly temperatureC: number; readonly humidityPercent: number },
  ) {
    ({ temperatureC: this.temperatureC, humidityPercent: this.humidityPercent } = sim);
    const isShtc3 = sim.part === 'SHTC3';
    const [normalUs, lowPowerUs] = isShtc3 ? [12_100, 800] : [14_400, 940];
    const commands: Record<number, Command> = {
      [RESET]: { busyUs: START_UP_US },
      [READ_ID]: { varies: true, run: () => checkedWords(isShtc3 ? 0x0887 : 0x0047) },
    };
    for (const [polled, stretching, busyUs, isHumidityFirst] of [
      [0x7866, 0x7ca2, normalUs, false],
      [0x58e0, 0x5c24, normalUs, true],
      [0x609c, 0x6458, lowPowerUs, false],
      [0x401a, 0x44de, lowPowerUs, true],
    ] as const) {
      const run: Command['run'] = () => checkedWords(...this.#measure(isHumidityFirst));
      commands[polled] = { busyUs, varies: true, run };
      commands[stretching] = { busyUs, varies: true, run, ifEarly: 'stretch' };
    }
    if (isShtc3) {
      commands[SLEEP] = { run: () => void (this.#asleep = true) };
      commands[WAKE] = { busyUs: START_UP_US, run: () => void (this.#asleep = false) };
    }
    this.i2c = this.#port = new CommandPort(context, {
      commands,
      maxHz: isShtc3 ? 1_000_000 : 400_000,
      refusal: (code) =>
        this.#asleep && code !== WAKE ? 'while it sleeps; wake it (0x3517) first' : undefined,
    });
  }

  /** Whether it has been sent to sleep. @internal */
  get asleep(): boolean {
    return this.#asleep;
  }

  powerOn(): void {
    this.#asleep = false;
    this.#port.restart(START_UP_US);
  }

  #measure(isHumidityFirst: boolean): number[] {
    const temperature = codeOnScale(this.temperatureC, -45, 130);
    const humidity = codeOnScale(this.humidityPercent, 0, 100);
    return isHumidityFirst ? [humidity, temperature] : [temperature, humidity];
  }
}
