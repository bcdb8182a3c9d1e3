/** Where words go: the result to standard output, everything else to standard error. */
import { Command } from 'commander';

export interface OutputFlags {
  json?: boolean;
}

/** A subcommand with the flag that every command takes. */
export function command(name: string, description: string): Command {
  return new Command(name)
    .description(description)
    .option('--json', 'print one JSON value on standard output and nothing else');
}

export function printResult(flags: OutputFlags, value: unknown, words: () => string): void {
  process.stdout.write(`${flags.json ? JSON.stringify(value, null, 2) : words()}\n`);
}

export function tell(message: string): void {
  process.stderr.write(`${message}\n`);
}

export function warn(message: string): void {
  tell(`warning: ${message}`);
}

/** Aligned columns: the first to the left and the rest to the right, unless `left` says more. */
export function table(rows: readonly (readonly string[])[], left = 1): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const pad = (cell: string, column: number): string =>
    column < left ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}
