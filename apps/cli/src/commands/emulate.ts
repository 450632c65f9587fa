import type { Command } from 'commander';
import type { Simulation } from 'embvm-ts/sim';
import { suggestName } from 'embvm-ts/runtime';
import { createInterface } from 'node:readline';
import { addBoardFlags, type BoardFlags, withBoard } from '../board-flags.js';
import { interruptible } from '../interruption.js';
import { printNote } from '../output.js';
import { UsageError } from '../usage-error.js';
import { UsbSession } from '../usb-session.js';

async function serve(session: UsbSession, signal: AbortSignal): Promise<void> {
  if (process.stdin.isTTY)
    printNote('waiting for JSON lines, such as {"op":"describe"}; Ctrl-D ends');
  for await (const line of createInterface({ input: process.stdin, signal })) {
    if (line.trim() !== '') process.stdout.write(`${JSON.stringify(await session.answer(line))}\n`);
  }
}

async function emulate(wanted: string, flags: BoardFlags): Promise<void> {
  const { attachBridge, BRIDGE_NAMES, checkWiring } = await import('embvm-ts/usb-emulator');
  const name = BRIDGE_NAMES.find((it) => it === wanted.trim().toLowerCase());
  if (!name) {
    throw new UsageError(
      `"${wanted}" is not a bridge that can be emulated; ${suggestName(wanted, BRIDGE_NAMES)}`,
    );
  }
  if (flags.platform !== undefined && flags.platform.toLowerCase() !== name)
    throw new UsageError(
      `--platform ${flags.platform} is not the bridge named, ${name}; leave it out`,
    );

  // The program at the other end is the driver, so none of ours starts.
  await withBoard(flags, { platform: 'sim', devices: [], time: 'manual' }, async (board) => {
    checkWiring(name, board.spec);
    const session = await UsbSession.open(attachBridge(name, board.sim as Simulation));
    await interruptible((signal) => serve(session, signal));
    await session.close();
  });
}

export function addEmulateCommand(program: Command): void {
  const command = program
    .command('emulate')
    .description("be a USB bridge in front of the board's simulated chips, in JSON lines on stdio")
    .argument('<bridge>', 'ft232h, ft2232h, ft4232h, ch341a or cmsis-dap');
  addBoardFlags(command).action(emulate);
}
