/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment -- WebUSB is typed with classes that only a browser can construct. */
import { chipsFor } from 'embvm-ts/internal/chips';
import { type BoardDescription, type BoardSpec, checkBoard } from 'embvm-ts/runtime';
import {
  type SimulatedChip,
  Simulation,
  type SimulationOptions,
  type TimeMode,
  VirtualClock,
} from 'embvm-ts/internal/sim';
import { type UsbBridgeName, checkBridgeName } from './bridge-name.js';
import type { BridgeOptions, EmulatedBridge } from './emulated-bridge.js';
import { layOut } from './layout.js';
import { PluggedBridge } from './plugged-bridge.js';

/** How to make an emulated bridge and the simulation behind it. */
export interface EmulateBridgeOptions extends BridgeOptions, SimulationOptions {
  /** Chips of your own, from `defineChip`. */
  readonly chips?: readonly SimulatedChip[];
  /**
   * How virtual time moves, unless `clock` is given. Default: `paced`, which suits a driver that
   * sleeps and times out on the host's clock.
   */
  readonly time?: TimeMode;
}

/**
 * Plugs an emulated bridge into a simulation, in place of any earlier one. Whatever on the board
 * the bridge has no port or pin for is left unconnected: see `emulateBridge`.
 */
export function attachBridge(
  name: UsbBridgeName,
  simulation: Simulation,
  options: BridgeOptions = {},
): EmulatedBridge {
  return new PluggedBridge(checkBridgeName(name), simulation, options);
}

/**
 * Checks that a bridge has a port for each bus of a board, and each pin and chip select that it uses.
 *
 * @throws `BoardError` for the first thing that does not fit.
 *
 * @internal
 */
export function checkWiring(name: UsbBridgeName, board: BoardSpec): void {
  const [problem] = layOut(checkBridgeName(name), board).problems;
  if (problem) throw problem;
}

/**
 * Simulates a board's chips, and gives the `USBDevice` of an emulated bridge in front of them. For
 * the models' images, pass `files: diskFiles()`, from `embvm-ts`; `bridge.simulation.close()` saves
 * them.
 *
 * An FT232H that is given both an I2C and an SPI bus has one on its port at a time: I2C while AD1 is
 * open-drain (opcode `9E`), and SPI otherwise. A client such as pyftdi can use each bus in turn.
 *
 * @throws `BoardError` if the description is wrong, or does not fit the bridge.
 */
export async function emulateBridge(
  name: UsbBridgeName,
  description: BoardDescription,
  options: EmulateBridgeOptions = {},
): Promise<EmulatedBridge> {
  const { chips = [], time = 'paced', files } = options;
  if (typeof description === 'string')
    throw new TypeError('emulateBridge takes a description, not a path; use parseBoardFile');
  const board = checkBoard(description, await chipsFor(description, chips));
  checkWiring(name, board);
  const clock = options.clock ?? new VirtualClock({ mode: time });
  const simulation = await Simulation.create(board, { clock, files });
  const realHost = options.clock === undefined;
  return new PluggedBridge(checkBridgeName(name), simulation, { ...options, realHost });
}
