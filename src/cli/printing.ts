import { CommanderError } from 'commander';
import { InputError, messageOf, RunError, shortPath, systemCause } from '../common/errors.js';
import { printable } from '../report/wording.js';

export const EXIT = { done: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

function linesOf(text: string): string {
  return `${text.split('\n').map(printable).join('\n')}\n`;
}

/** Results go to standard output. */
export function print(text: string = ''): void {
  process.stdout.write(linesOf(text));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** Progress, warnings and errors go to standard error. */
export function note(text: string): void {
  process.stderr.write(linesOf(text));
}

export function warn(message: string): void {
  note(`warning: ${message}`);
}

/** Prints the error, unless the parser of the flags already has, and returns its exit code. */
export function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  const isExpected = error instanceof InputError || error instanceof RunError;
  const path = (error as { path?: string } | undefined)?.path;
  note(`error: ${isExpected || !path ? messageOf(error) : `${shortPath(path)}: ${systemCause(error)}`}`);
  if (process.env.NOMASIM_DEBUG) console.error(error);
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}

/** Rows in aligned columns: the first `left` of them flush left, and the rest flush right. */
export function columns(rows: string[][], left: number = 1): string {
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k].length), 0));
  return rows
    .map((row) =>
      row
        .map((cell, k) => (k < left ? cell.padEnd(widths[k]) : cell.padStart(widths[k])))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
