/** `imukit bench`: times this machine, and compares with what `--json` printed before. */
import { readFile } from 'node:fs/promises';
import { Argument } from 'commander';
import { InputError } from '../../errors.js';
import { positiveNumber } from '../arguments.js';
import { SUITES } from '../bench/suites.js';
import { command, printResult, table, tell, warn, type OutputFlags } from '../output.js';

export const BENCH_VERSION = 1;

interface Saved {
  version: number;
  suite: string;
  machine: string;
  times: Record<string, number>;
}

interface Flags extends OutputFlags {
  compare?: string;
  timeMs: number;
}

async function readSaved(path: string, suite: string): Promise<Saved> {
  const advice = `Save one with: imukit bench ${suite} --json > FILE`;
  let saved: Saved;
  try {
    saved = JSON.parse(await readFile(path, 'utf8')) as Saved;
  } catch (cause) {
    throw new InputError(`--compare ${path} is missing or is not JSON. ${advice}`, { cause });
  }
  if (saved?.version !== BENCH_VERSION || saved.suite !== suite || !saved.times) {
    throw new InputError(`--compare ${path} is not a result of this suite and version. ${advice}`);
  }
  return saved;
}

export const benchCommand = command('bench', 'time this machine')
  .addArgument(
    new Argument('[suite]', 'what to time').choices(Object.keys(SUITES)).default('kernels'),
  )
  .option('--compare <file>', 'a result saved from --json')
  .option(
    '--time-ms <ms>',
    'for kernels and loader: how long to time each row or round',
    positiveNumber,
    100,
  )
  .action(async (suite: string, flags: Flags) => {
    const saved = flags.compare === undefined ? undefined : await readSaved(flags.compare, suite);
    const machine = (await import('../../bench/harness.js')).machine();
    tell(`Timing ${suite} on ${machine}`);
    if (saved && saved.machine !== machine) warn(`${flags.compare} is from ${saved.machine}.`);
    const { results, text, times } = await (await SUITES[suite]()).run(flags.timeMs);
    const shared = Object.keys(times).filter((name) => saved && saved.times[name] > 0);
    const speedUps =
      saved && Object.fromEntries(shared.map((name) => [name, saved.times[name] / times[name]]));
    printResult(flags, { version: BENCH_VERSION, suite, machine, results, times, speedUps }, () => {
      if (!speedUps) return text;
      const rows = Object.entries(speedUps).map(([name, ratio]) => [
        name,
        ratio >= 1 ? `${ratio.toFixed(2)} x faster` : `${(1 / ratio).toFixed(2)} x slower`,
      ]);
      return `${text}\n\n${table([[`against ${flags.compare}`, 'now'], ...rows])}`;
    });
  });
