import type { Clock } from 'embvm-ts/core';
import type { SwdTarget } from '../chip-model.js';
import type { Faults, Strike } from '../faults.js';
import type { Socket } from '../socket.js';
import { type Interference, isOdd, SwdPort } from './swd-port.js';

/**
 * What came back in one packet.
 *
 * @internal
 */
export interface SwdReply {
  /** The three bits of acknowledgement: 1 is OK, 2 WAIT, 4 FAULT, and 7 nobody. */
  readonly ack: number;
  /** The word that was read. */
  readonly word: number;
  /** Whether its parity was wrong. */
  readonly parityError: boolean;
}

/** The idle clocks with which a controller ends a batch. */
const PAUSE_CLOCKS = 8;

/**
 * The wires of an SWD bus. To a fault, a transaction is all the packets up to a pause of eight idle
 * clocks. Whatever plays the controller works it a clock at a time, and moves the time itself.
 */
export class SwdWire {
  /** The clock rate, which the controller keeps up to date. @internal */
  hz = 0;
  /** Set it to swap SWDIO and SWCLK. The controller then reads the pull-down of the target's SWCLK. */
  swapped = false;
  #attached: { readonly socket: Socket; readonly target: SwdTarget; port: SwdPort } | undefined;
  #idleClocks = 0;
  #open = false;
  #strike: Strike | undefined;
  #requests = 0;
  #words = 0;
  #busyUntil = 0;

  readonly #interference: Interference = {
    request: () => {
      if (!this.#open) this.#begin();
      if (this.#requests++ === Math.max(0, this.#strike?.nackAt ?? NaN)) return 'unheard';
      return this.time.now() < this.#busyUntil ? 'busy' : undefined;
    },
    word: () => {
      const flip = this.#strike?.flip;
      return flip && this.#words++ === flip.atByte >> 2 ? flip.mask << (8 * (flip.atByte & 3)) : 0;
    },
  };

  /** @internal */
  constructor(
    /** The name of the bus. */
    readonly name: string,
    private readonly faults: Faults,
    private readonly time: Clock,
  ) {}

  /** The level of SWDIO while the controller leaves it alone. It is pulled up. @internal */
  get level(): number {
    return this.driven ?? (this.swapped ? 0 : 1);
  }

  /** The level that the target, or a fault, holds SWDIO at; or undefined if it is left to its pull. @internal */
  get driven(): number | undefined {
    if (this.faults.isStuck(this.name)) return 0;
    const attached = this.#attached;
    return attached && !attached.socket.lostPlace && !this.swapped
      ? attached.port.output
      : undefined;
  }

  /** @internal */
  attach(socket: Socket, target: SwdTarget): void {
    this.#attached = { socket, target, port: new SwdPort(target, this.#interference) };
  }

  /**
   * One cycle of SWCLK, with the controller driving `bit`, or leaving SWDIO alone. Returns the level
   * just before the rising edge, at which the target samples it and changes its own output.
   *
   * @internal
   */
  clock(bit?: number): number {
    const level = bit === undefined || this.faults.isStuck(this.name) ? this.level : bit;
    const attached = this.#attached;
    if (!attached?.socket.powered || this.swapped) return level;
    if (attached.socket.lostPlace) {
      attached.socket.lostPlace = false;
      attached.port = new SwdPort(attached.target, this.#interference);
    }
    this.#idleClocks = level === 0 && attached.port.hasRead ? this.#idleClocks + 1 : 0;
    if (this.#idleClocks === PAUSE_CLOCKS) this.pause();
    attached.port.risingEdge(level);
    return level;
  }

  /** Drives up to 32 bits, low bit first. @internal */
  send(bits: number, count: number): void {
    for (let i = 0; i < count; i++) this.clock((bits >>> i) & 1);
  }

  /**
   * A whole packet, from its eight bits of request. It takes 46 clocks, or 13 if it is not
   * acknowledged with OK, since no word then follows.
   *
   * @internal
   */
  packet(request: number, value = 0): SwdReply {
    this.send(request, 8);
    const ack = this.#receive(4) >> 1;
    if (ack === 1 && request & 0b100) {
      const word = this.#receive(32);
      return { ack, word, parityError: isOdd(word) !== ((this.#receive(2) & 1) === 1) };
    }
    this.clock();
    if (ack === 1) {
      this.send(value, 32);
      this.clock(Number(isOdd(value)));
    }
    return { ack, word: 0, parityError: false };
  }

  /** Ends a transaction, as eight idle clocks after a read do. @internal */
  pause(): void {
    this.#open = false;
  }

  #receive(count: number): number {
    let bits = 0;
    for (let i = 0; i < count; i++) bits |= this.clock() << i;
    return bits >>> 0;
  }

  #begin(): void {
    const { socket, target } = this.#attached ?? {};
    socket?.checkRate(this.hz, target?.maxHz);
    this.#strike = this.faults.strike('swd', this.name, socket?.device.name);
    if (this.#strike?.delay) this.#busyUntil = this.time.now() + this.#strike.delay;
    this.#open = true;
    this.#requests = this.#words = 0;
  }
}
