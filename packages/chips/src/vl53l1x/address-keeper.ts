import { BusError, type Clock, DriverError, hex, ms, Mutex } from 'embvm-ts/core';
import type { I2cDevice, OutputPin } from 'embvm-ts/hal';
import { read, word, write } from './link.js';
import { BOOT_ADDRESS, INTERRUPT_ACTIVE_HIGH, MODEL_ID, Register } from './registers.js';

const BOOT_POLL = ms(2);
const BOOT_TIMEOUT = ms(100);

type Shutdown = OutputPin & { get?(): Promise<boolean> };

interface Wiring {
  readonly device: I2cDevice;
  readonly clock: Clock;
  readonly xshut?: Shutdown;
  readonly registry?: object;
}

/** The sensors that have been found on one bus. Only one at a time may use 0x29 as a passage. */
interface Neighbourhood {
  readonly found: Set<AddressKeeper>;
  readonly mutex: Mutex;
}

const BOARDS = new WeakMap<object, Map<string, Neighbourhood>>();

function neighbourhoodOf({ device, registry = device }: Wiring): Neighbourhood {
  const buses = BOARDS.get(registry) ?? new Map<string, Neighbourhood>();
  const bus = buses.get(device.busName) ?? { found: new Set(), mutex: new Mutex() };
  BOARDS.set(registry, buses.set(device.busName, bus));
  return bus;
}

/**
 * Gets a sensor to its address, alone. Sensors that lose power together all wake up at 0x29, and
 * answer there as one: a move would take them all, and each reading would be the AND of theirs.
 * So the keepers on a bus know of each other, and first shut down any sensor that has strayed.
 */
export class AddressKeeper {
  readonly #name: string;
  readonly #device: I2cDevice;
  readonly #boot: I2cDevice;
  readonly #clock: Clock;
  readonly #xshut: Shutdown | undefined;
  readonly #bus: Neighbourhood;
  /** It is shut down, and found a neighbour at work at 0x29. */
  #waiting = false;
  /** It has moved, and the sensor without XSHUT has not been seen at its own address since. */
  #mayBeFollowed = false;

  constructor(name: string, wiring: Wiring) {
    this.#name = name;
    this.#device = wiring.device;
    this.#boot = wiring.device.at(BOOT_ADDRESS);
    this.#clock = wiring.clock;
    this.#xshut = wiring.xshut;
    this.#bus = neighbourhoodOf(wiring);
  }

  /** Whether it stays at 0x29, and a neighbour waits to pass. {@link wake} lets the neighbour through. */
  get isInTheWay(): boolean {
    return this.#staysAtBoot && this.#neighbours.some((other) => other.#waiting);
  }

  /** Whether XSHUT is low, which a neighbour may have seen to. */
  get isShutDown(): boolean {
    return this.#xshut?.level === false;
  }

  /**
   * How many neighbours may be answering along with this sensor. Any stray may be at 0x29, and the
   * one without XSHUT may have been plugged in just in time to follow this one's last move.
   */
  async possibleVisitors(): Promise<number> {
    if (!this.#staysAtBoot && !this.#mayBeFollowed) return 0;
    return (await this.#strays()).filter((stray) => this.#staysAtBoot || !stray.#xshut).length;
  }

  /** Finds the chip, booted, and leaves it at its own address. */
  wake(): Promise<void> {
    return this.#bus.mutex.run(async () => {
      const strays = await this.#strays();
      for (const stray of strays) await stray.#xshut?.set(false);
      const pinless = strays.find((stray) => !stray.#xshut);
      // It keeps a new address for as long as it has power, so it may be there already.
      const mayHaveCompany = pinless !== undefined || (this.#staysAtBoot && strays.length > 0);
      let metPinless = false;
      if (!this.isShutDown && !this.isInTheWay && !mayHaveCompany && (await this.#device.probe()))
        await this.#identify(this.#device);
      else metPinless = await this.#enter(pinless);
      // If the power came back while this one was awaited, the other came along. A second pass finds it.
      if (pinless && !(await pinless.#device.probe()) && (await this.#enter(pinless)))
        metPinless = true;

      await this.#confirmShutdowns();
      const left = await this.#strays();
      // The one without XSHUT is taken to be unplugged only if it never answered. Else it may have come along again.
      if (left.some((stray) => stray !== pinless || metPinless))
        throw this.#fault('another sensor lost power while this one was set up; try again');
      if (left.length === 0)
        for (const sensor of [this, ...this.#neighbours]) sensor.#mayBeFollowed = false;
      this.#bus.found.add(this);
    });
  }

  get #staysAtBoot(): boolean {
    return this.#device.address === BOOT_ADDRESS;
  }

  get #neighbours(): AddressKeeper[] {
    return [...this.#bus.found].filter((other) => other !== this);
  }

  /** The neighbours that may have power, and are not at their addresses. */
  async #strays(): Promise<AddressKeeper[]> {
    const strays = [];
    for (const other of this.#neighbours)
      if (!other.isShutDown && !other.#staysAtBoot && !(await other.#device.probe()))
        strays.push(other);
    return strays;
  }

  /** Clears the way through 0x29, and takes it. Returns whether `pinless` was in the way. */
  async #enter(pinless: AddressKeeper | undefined): Promise<boolean> {
    if (!this.#xshut && (await this.#leaveNeighbour())) return false;
    await this.#xshut?.set(false);
    const blocked = await this.#isBlocked();
    this.#waiting = blocked && this.isShutDown;
    if (this.#xshut) await this.#clock.sleep(BOOT_POLL);
    // The sensor without XSHUT is at 0x29, unless it reset just in time to follow this one's last move.
    let met = false;
    for (const place of blocked ? [this.#device] : [this.#device, this.#boot]) {
      if (!pinless || !(await place.probe())) continue;
      met = true;
      await pinless.#moveFrom(place);
    }
    // This one is about to close the way behind it.
    if (this.#staysAtBoot && !(await this.#boot.probe()))
      for (const other of this.#neighbours) if (other.isShutDown) await other.#returnIfThere();

    if (this.#xshut && (await this.#boot.probe()))
      throw this.#fault(
        `another chip answers at 0x29, where this one wakes up; hold the other's XSHUT low, or give it another address`,
      );
    if (blocked)
      throw this.#fault(
        'has left its address, and another sensor is at 0x29; check its supply, then read that sensor or open the board again',
      );
    await this.#xshut?.set(true);
    await this.#moveFrom(this.#boot);
    return met;
  }

  /** Whether a sensor is at work at 0x29. One that belongs there and has been reset is shut down. */
  async #isBlocked(): Promise<boolean> {
    // Ours is back at 0x29 only after a reset, so one there that is set up belongs to another driver.
    const resident = this.#neighbours.find((other) => other.#staysAtBoot && !other.isShutDown);
    const mayBeOurs = !this.#bus.found.has(this) || this.#staysAtBoot || this.#xshut !== undefined;
    if (!resident && mayBeOurs) return false;
    if (await this.#boot.probe()) {
      const [polarity] = await read(this.#boot, Register.interruptPolarity, 1);
      if (polarity === INTERRUPT_ACTIVE_HIGH) return true;
    }
    if (resident) await resident.#xshut?.set(false);
    return false;
  }

  /** Looks for this sensor at the addresses of those that it may have followed, and says if it was there. */
  async #leaveNeighbour(): Promise<boolean> {
    for (const other of this.#neighbours.filter((neighbour) => neighbour.#mayBeFollowed)) {
      await other.#xshut?.set(false);
      await this.#clock.sleep(BOOT_POLL);
      if (!(await other.#device.probe())) continue;
      await this.#moveFrom(other.#device);
      return true;
    }
    return false;
  }

  async #returnIfThere(): Promise<void> {
    this.#waiting = false;
    await this.#xshut?.set(true);
    await this.#clock.sleep(BOOT_POLL);
    if (await this.#boot.probe()) await this.#moveFrom(this.#boot);
    else await this.#xshut?.set(false);
  }

  async #moveFrom(place: I2cDevice): Promise<void> {
    await this.#identify(place);
    await this.#confirmShutdowns();
    const { address } = this.#device;
    if (place.address === address) return;
    this.#mayBeFollowed = this.#xshut !== undefined;
    await write(place, Register.address, [address]);
  }

  /** XSHUT may be on an expander that lost power along with the sensors, and no longer drives it. */
  async #confirmShutdowns(): Promise<void> {
    for (const other of this.#neighbours) {
      if (other.isShutDown && (await other.#xshut?.get?.()))
        throw this.#fault(`${other.#name}'s XSHUT does not go low; check its wiring, or try again`);
    }
  }

  async #identify(place: I2cDevice): Promise<void> {
    await this.#untilBooted(place);
    const id = word(await read(place, Register.modelId, 2));
    if (id !== MODEL_ID)
      throw this.#fault(
        `the chip at ${hex(place.address)} is not a VL53L1X: its ID is ${hex(id, 4)}, not ${hex(MODEL_ID, 4)}; check the part and the address`,
      );
  }

  async #untilBooted(place: I2cDevice): Promise<void> {
    const clock = this.#clock;
    for (const deadline = clock.now() + BOOT_TIMEOUT; ; await clock.sleep(BOOT_POLL)) {
      const late = clock.now() >= deadline;
      try {
        const [status = 0] = await read(place, Register.firmwareStatus, 1);
        // If it never says so, the ID tells whether this is some other chip.
        if (status & 1 || late) return;
      } catch (error) {
        if (late || !(error instanceof BusError && error.status === 'addrNack')) throw error;
      }
    }
  }

  #fault(problem: string): DriverError {
    return new DriverError(this.#name, problem);
  }
}
