import { Command, CommanderError } from 'commander';
import { EmbvmError } from 'embvm-ts/core';
import { BoardError } from 'embvm-ts/runtime';
import { createRequire } from 'node:module';
import { inspect } from 'node:util';
import { guardFiles } from './guard-files.js';
import { printNote } from './output.js';
import { UsageError } from './usage-error.js';

/** What adds each command, in the order of the help. The one of `flash` adds `eeprom` too. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  init: async () => (await import('./commands/init.js')).addInitCommand,
  run: async () => (await import('./commands/run.js')).addRunCommand,
  exec: async () => (await import('./commands/exec.js')).addExecCommand,
  scan: async () => (await import('./commands/scan.js')).addScanCommand,
  read: async () => (await import('./commands/read.js')).addReadCommand,
  dump: async () => (await import('./commands/dump.js')).addDumpCommand,
  repl: async () => (await import('./commands/repl.js')).addReplCommand,
  list: async () => (await import('./commands/list.js')).addListCommand,
  i2c: async () => (await import('./commands/i2c.js')).addI2cCommand,
  spi: async () => (await import('./commands/spi.js')).addSpiCommand,
  flash: async () => (await import('./commands/storage.js')).addStorageCommands,
  mcu: async () => (await import('./commands/storage.js')).addMcuCommand,
  trace: async () => (await import('./commands/trace.js')).addTraceCommand,
  emulate: async () => (await import('./commands/emulate.js')).addEmulateCommand,
  workbench: async () => (await import('./commands/workbench.js')).addWorkbenchCommand,
};

const LINGER_MS = 500;

/** Loads only the command that is named, if one is. Help and suggestions need them all. */
async function createProgram(name: string | undefined): Promise<Command> {
  const { version } = createRequire(import.meta.url)('../../../package.json') as {
    version: string;
  };
  const program = new Command('embvm')
    .description(
      'Drive SPI, I2C and GPIO hardware: on the simulator, through a USB bridge, or on Linux.',
    )
    .version(version)
    .exitOverride()
    .configureOutput({
      outputError: (text) =>
        printNote(
          `embvm: ${text
            .trim()
            .replace(/^error: /, '')
            .replace(/\n(?=\(Did you)/, ' ')}`,
        ),
    });
  const named = Object.entries(COMMANDS).filter(([key]) => key === name);
  for (const [, load] of named.length > 0 ? named : Object.entries(COMMANDS))
    (await load())(program);
  return program;
}

/** Reports a failure, and gives the exit status for it. Only a fault in code gets a stack trace. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (!(error instanceof EmbvmError)) {
    for (const line of inspect(error).split('\n')) printNote(line);
    return 1;
  }
  printNote(`embvm: ${error.message}`);
  return error instanceof UsageError || error instanceof BoardError ? 2 : 1;
}

/** Runs one command, and sets the exit status. */
export async function runCommand(args: readonly string[]): Promise<void> {
  const program = await createProgram(args[0]);
  guardFiles(program);
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    process.exitCode = report(error);
  }
}

/** Runs the command line, and sees that the process ends. */
export async function main(args: readonly string[]): Promise<void> {
  await runCommand(args);
  // An application may have left a timer or a socket behind.
  setTimeout(() => process.stdout.write('', () => process.exit()), LINGER_MS).unref();
}
