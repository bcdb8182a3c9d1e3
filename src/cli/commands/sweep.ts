/** `imukit sweep`: a grid of runs, here or on a queue. */
import { join, resolve, sep } from 'node:path';
import { Option } from 'commander';
import { counted, percent, printable } from '../../data/words.js';
import { InputError } from '../../errors.js';
import type { SweepResult, SweepRun } from '../../report/sweep-result.js';
import { count } from '../arguments.js';
import { untilSignal } from '../interrupt.js';
import { command, printResult, table, tell, warn, type OutputFlags } from '../output.js';
import { duration } from '../progress.js';
import { tellNotices } from '../read-flags.js';
import { datasetText } from '../run-text.js';

interface Flags extends OutputFlags {
  out: string;
  jobs?: number;
  queue?: string;
}

/** The report has the rest. */
const MOST_SHOWN = 20;

function runText(run: SweepRun & { name: string }): string {
  const { name, error, validation, test, seconds = 0 } = run;
  const score = validation ?? test;
  const side = validation ? 'validation' : 'test';
  return printable(
    score
      ? `${name}: ${side} macro F1 ${percent(score.macroF1)}, ${duration(seconds)}`
      : `${name} failed: ${error}`,
  );
}

function resultText(result: SweepResult, ranking: string[][], out: string): string {
  const { axes, cells, counts, rankedBy } = result;
  const rows = ranking.slice(0, 1 + MOST_SHOWN).map((row) => row.map(printable));
  const best = cells[0].runs.find(({ status }) => status === 'done');
  return [
    '',
    table(rows, 1 + axes.length),
    ...(cells.length > MOST_SHOWN ? [`and ${cells.length - MOST_SHOWN} more`] : []),
    '',
    `Ranked by ${rankedBy.side} ${rankedBy.measure}. ${counted(counts.done, 'run')} done` +
      (counts.failed > 0 ? `; ${counts.failed} failed, which the same command tries again.` : '.'),
    ...(best ? [`A run of the first, with its config.json: ${join(out, best.folder)}`] : []),
    `Report: ${join(out, 'report.html')}`,
  ].join('\n');
}

async function run(file: string, given: string[], flags: Flags): Promise<void> {
  const { rankingOf } = await import('../../report/sweep-page.js');
  const { readSweep, sourceOf } = await import('../../runs/sweep/definition.js');
  const { checkReachable } = await import('../../runs/sweep/queue/connection.js');
  const { RESULT_FILES, sweep } = await import('../../runs/sweep/sweep.js');
  const { checkNotInUse } = await import('../../runs/lock.js');
  const { checkNotAnInput } = await import('../../io/convert.js');
  const { readData } = await import('../../io/read.js');

  const { out, jobs, queue } = flags;
  const definition = await readSweep(file, warn);
  if (given.length > 0) definition.data = given.map((path) => resolve(path));
  const { paths, read } = sourceOf(definition);
  if (paths.length === 0) {
    throw new InputError(`${file} names no data. Give "data" in it, or: imukit sweep FILE DATA`);
  }
  for (const name of RESULT_FILES) await checkNotAnInput(join(out, name), [file]);
  const around = paths.find((path) => (resolve(out) + sep).startsWith(path + sep));
  if (around) {
    throw new InputError(
      `--out is inside ${around}, so its results would be read as data. Give another.`,
    );
  }
  checkNotInUse(out);
  if (queue !== undefined) await checkReachable(queue);
  const dataset = await readData(paths, read);
  tellNotices(dataset.notices);
  tell(datasetText(dataset));

  let total = 0;
  const result = await untilSignal(
    'Stopped. Finished runs are kept: run the same command to go on.',
    (signal, listen) =>
      sweep(dataset, out, definition, {
        ...{ jobs, queue, signal, onWarning: warn },
        onStart({ cells, runs, kept }) {
          listen();
          total = runs;
          const before = kept > 0 ? `, ${kept} of them finished before` : '';
          tell(`${counted(cells, 'cell')}, ${counted(runs, 'run')}${before}`);
        },
        onRun: (run, left) => tell(`[${total - left}/${total}] ${runText(run)}`),
      }),
  );
  result.warnings.forEach((warning) => warn(printable(warning)));
  printResult(flags, result, () => resultText(result, rankingOf(result), out));
  if (result.counts.failed > 0) process.exitCode = 1;
}

export const sweepCommand = command(
  'sweep',
  'train a grid of options, seeds and folds, and rank it',
)
  .argument('<file>', 'the sweep, as JSON')
  .argument('[data...]', 'files, folders or zips of recordings (default: what the file names)')
  .requiredOption('--out <folder>', 'where the runs go; those that it has already are kept')
  .addOption(
    new Option('--jobs <n>', 'runs at a time (default: one for each core)')
      .argParser(count)
      .conflicts('queue'),
  )
  .option('--queue <url>', 'leave the runs to workers, through redis://host:port')
  .action(run);
