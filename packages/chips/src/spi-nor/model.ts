import { fromHex, hex } from 'embvm-ts/core';
import type { SpiTarget, Verdict } from 'embvm-ts/internal/sim';
import { SpiNorArray, STATUS_LOCK } from './model/array.js';
import { commandsOf, sfdpOf, type SpiNorCommand } from './model/commands.js';
import { THREE_BYTE_REACH } from './model/families.js';
import { type SpiNorPart, spiNorPart } from './model/parts.js';
import { fullProtection } from './model/protection.js';
import { type SpiNorQuirks, withQuirks } from './model/quirks.js';
import { StorageModel, type StorageModelOptions } from '../model-kit/storage-model.js';

/** No part has more status registers, and the chip select must rise right after the last. */
const LONGEST_STATUS_WRITE = 3;

/** How to make a {@link SpiNorModel}. */
export interface SpiNorModelOptions extends StorageModelOptions, SpiNorQuirks {
  /** The part number, such as `W25Q32` or `MX25L1605D`. */
  readonly part: string;
  /** What its status register holds at first. A second register is bits 8 to 15. Default: 0. */
  readonly status?: number;
  /** Sets the status register's lock bit and holds WP# low, so that protection cannot be lifted. */
  readonly statusLocked?: boolean;
}

const UNIQUE_ID = [0xe6, 0x60, 0, 0, 0, 0, 0, 1];
const HEARD_WHILE_BUSY: readonly SpiNorCommand['action'][] = ['readStatus', 'enableReset', 'reset'];
const HEARD_IN_A_RUN: readonly SpiNorCommand['action'][] = [
  'readStatus',
  'programWord',
  'writeDisable',
];

/** An SPI NOR flash chip. */
export class SpiNorModel extends StorageModel {
  /** Its SPI side. */
  readonly spi: SpiTarget;

  readonly #part: SpiNorPart;
  readonly #commands: ReadonlyMap<number, SpiNorCommand>;
  readonly #sfdp: Uint8Array;
  readonly #signature: number;
  readonly #array: SpiNorArray;
  #fourByteMode = false;
  #asleep = false;
  #previous: SpiNorCommand | undefined;

  #opcodeDue = false;
  /** The command in progress, unless it is being ignored. */
  #command: SpiNorCommand | undefined;
  #addressBytesDue = 0;
  #dummyBytesDue = 0;
  #address = 0;
  /** The span within which the address wraps. */
  #reach = 0;
  /** How many bytes have followed the address and dummy bytes. */
  #count = 0;
  #received = new Map<number, number>();

  constructor(options: SpiNorModelOptions) {
    const marked = spiNorPart(options.part);
    const part = withQuirks(marked, options);
    super(options, part.size, 0xff);
    this.#part = part;
    this.#commands = commandsOf(part);
    this.#sfdp = typeof options.sfdp === 'string' ? fromHex(options.sfdp) : sfdpOf(marked);
    // SST repeats the last byte of the ID, where the others give one less.
    this.#signature = (marked.id[2] - (marked.protection === 'sst25' ? 0 : 1)) & 0xff;
    const { status = 0, writeProtected, statusLocked = false } = options;
    const protection =
      (writeProtected ? fullProtection(part) : 0) | (statusLocked ? STATUS_LOCK : 0);
    this.#array = new SpiNorArray(part, this.cells, this.work, this.report, status | protection);
    this.#array.wpLow = statusLocked;
    this.spi = {
      modes: [0, 3],
      maxHz: part.maxHz,
      select: () => void (this.#opcodeDue = true),
      output: () => this.#output(),
      input: (byte) => this.#input(byte),
      deselect: () => this.#deselect(),
      stream: (miso) => this.#stream(miso),
      witness: (byte) => this.#witness(byte),
    };
  }

  /** Its status register, with the second in bits 8 to 15. */
  get status(): number {
    return this.#array.readStatus(0) | (this.#array.readStatus(1) << 8);
  }

  /** Whether its ordinary commands take four address bytes. */
  get fourByteMode(): boolean {
    return this.#fourByteMode;
  }

  override beginCheck(): void {
    super.beginCheck();
    this.#array.beginCheck();
  }

  /** The power is back: it is as after reset, and keeps its contents. */
  powerOn(): void {
    this.#array.reset();
    this.#fourByteMode = this.#asleep = this.#opcodeDue = false;
    this.#command = this.#previous = undefined;
  }

  /** The command, once its address and dummy bytes are in. */
  get #active(): SpiNorCommand | undefined {
    return this.#addressBytesDue + this.#dummyBytesDue === 0 ? this.#command : undefined;
  }

  get #readOffset(): number {
    return (this.#address + this.#count) % this.#reach;
  }

  #output(): number | undefined {
    const command = this.#active;
    const { id, idRepeats } = this.#part;
    const deviceId = this.#signature;
    switch (command?.action) {
      case 'read':
        return this.cells.get(this.#readOffset);
      case 'readStatus':
        return command.register === 2
          ? Number(this.#fourByteMode)
          : this.#array.readStatus(command.register ?? 0);
      case 'readId':
        return id[idRepeats ? this.#count % id.length : this.#count];
      case 'readMakerAndDevice':
        return (this.#address + this.#count) % 2 === 0 ? id[0] : deviceId;
      case 'wake':
        return deviceId;
      case 'readLocks':
        if (!this.#array.locked) return 0;
        return this.#count < 2 ? 0x55 : 0xff;
      case 'readUniqueId':
        return UNIQUE_ID[this.#count];
      case 'readSfdp':
        return this.#sfdp[this.#readOffset] ?? 0xff;
      default:
        return undefined;
    }
  }

  #witness(byte: number): Verdict {
    const { action, register = 0 } = this.#active ?? {};
    if (action === 'read') return this.cells.witness(this.#readOffset, byte);
    if (action === 'readStatus')
      return register === 2 ? 0x01 : this.#array.witnessStatus(register, byte);
    // Past its signature, the SFDP area differs from one revision of a part to the next.
    if (action === 'readSfdp') return this.#readOffset < 4 ? 0xff : 0;
    return action === 'readUniqueId' ? 0 : 0xff;
  }

  #stream(miso: Uint8Array): number {
    if (this.#active?.action !== 'read') return 0;
    const offset = this.#readOffset;
    const { length } = this.cells.read(offset, miso.subarray(0, this.#reach - offset));
    this.#count += length;
    return length;
  }

  #input(byte: number): void {
    if (this.#opcodeDue) return this.#begin(byte);
    if (!this.#command) return;
    if (this.#addressBytesDue > 0) {
      this.#address = (this.#address * 256 + byte) % this.#reach;
      this.#addressBytesDue--;
    } else if (this.#dummyBytesDue > 0) this.#dummyBytesDue--;
    else {
      const { action } = this.#command;
      const { pageSize } = this.#part;
      const page = this.#address - (this.#address % pageSize);
      if (action === 'program')
        this.#received.set(page + ((this.#address + this.#count) % pageSize), byte);
      else if (action === 'writeStatus' || action === 'writeLocks' || action === 'programWord')
        this.#received.set(this.#count, byte);
      this.#count++;
    }
  }

  #begin(opcode: number): void {
    this.#opcodeDue = false;
    const command = this.#commands.get(opcode);
    if (!command) {
      // Asking for SFDP is how a host finds out whether there is any, and 0xff is an idle line.
      if (opcode !== 0x5a && opcode !== 0xff)
        this.report(`ignored command ${hex(opcode)}, which the part lacks or the model leaves out`);
      return;
    }
    if (this.#asleep && command.action !== 'wake')
      return this.report(`ignored command ${hex(opcode)} in deep power-down; send 0xab first`);
    if (!HEARD_WHILE_BUSY.includes(command.action) && !this.#array.attend()) {
      if (command.action !== 'wake')
        this.report(`ignored command ${hex(opcode)} while busy; poll the status register first`);
      return;
    }
    const inRun = this.#array.nextWord !== undefined;
    if (inRun && !HEARD_IN_A_RUN.includes(command.action))
      return this.report(`ignored command ${hex(opcode)} in a run of words; send 0x04 first`);
    const { dummyBytes = 0 } = command;
    const address = inRun ? 0 : (command.address ?? 0);
    this.#command = command;
    this.#addressBytesDue = address === 'byMode' ? (this.#fourByteMode ? 4 : 3) : address;
    this.#dummyBytesDue = dummyBytes;
    this.#reach = this.#addressBytesDue === 4 ? this.size : Math.min(this.size, THREE_BYTE_REACH);
    this.#address = this.#count = 0;
    if (this.#received.size > 0) this.#received = new Map();
  }

  #deselect(): void {
    if (this.#opcodeDue) return;
    const command = this.#active;
    if (this.#command?.action === 'wake') this.#asleep = false;
    if (command) this.#execute(command);
    this.#previous = command;
    this.#command = undefined;
  }

  #execute({
    action,
    eraseSize = this.size,
    time = this.#part.chipErase,
    register = 0,
  }: SpiNorCommand): void {
    const array = this.#array;
    switch (action) {
      case 'writeEnable':
      case 'writeDisable':
        return array.enableWrites(action === 'writeEnable');
      case 'program':
        if (this.#count > 0) array.program(this.#received);
        return;
      case 'programWord':
        if (this.#count === 2) array.programWord(this.#address, [...this.#received.values()]);
        return;
      case 'writeLocks':
      case 'unlock':
        return array.setLocks([...this.#received.values()].some(Boolean));
      case 'erase':
      case 'eraseChip':
        if (this.#count === 0) return array.erase(this.#address, eraseSize, time);
        return this.report('ignored an erase, because more bytes followed it');
      case 'writeStatus': {
        const volatile = this.#previous?.action === 'volatileWriteEnable';
        if (this.#count > LONGEST_STATUS_WRITE)
          return this.report('ignored a status write that went on past its last byte');
        if (this.#count > 0) array.writeStatus(register, [...this.#received.values()], volatile);
        return;
      }
      case 'enterFourByte':
      case 'leaveFourByte':
        this.#fourByteMode = action === 'enterFourByte';
        return;
      case 'sleep':
        this.#asleep = true;
        return;
      case 'reset':
        if (this.#previous?.action === 'enableReset') this.powerOn();
    }
  }
}
