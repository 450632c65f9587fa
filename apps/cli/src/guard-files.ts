import type { Command } from 'commander';
import { declareInput, fileError, forgetUses } from './files.js';
import { isStdout, printNote, reserveStdout, windDown } from './output.js';

/** The flags, of any command, that name a file to be written. */
const OUTPUT_FLAGS = ['trace', 'vcd', 'screenshot'];
/** A chip is not left half written because a line about it could not be printed. */
const COMMANDS_THAT_FINISH = ['write', 'erase'];

/** Does for every command, before it begins, what its files and the standard streams need. */
export function guardFiles(program: Command): void {
  let finishes = false;
  let reported = false;
  forgetUses();
  program.hook('preAction', (_, command) => {
    const flags = command.optsWithGlobals<Partial<Record<string, string>>>();
    finishes = COMMANDS_THAT_FINISH.includes(command.name());
    if (flags.board !== undefined) declareInput(flags.board, 'the board file');
    if (OUTPUT_FLAGS.some((flag) => isStdout(flags[flag] ?? ''))) reserveStdout();
  });
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // The reader, such as `head` or a terminal, has gone.
    if (error.code === 'EPIPE' || error.code === 'EIO') return windDown();
    if (!reported) printNote(`embvm: ${fileError('standard output', error).message}`);
    reported = true;
    process.exitCode ||= 1;
    if (!finishes) windDown();
  });
  // There is nowhere left to report this.
  process.stderr.on('error', () => undefined);
}
