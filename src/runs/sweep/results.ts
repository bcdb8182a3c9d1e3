/** A sweep's scores, ranked: the contents of results.json and results.csv. */
import { meanAndSpread } from '../../evaluate/spread.js';
import { csvLine } from '../../io/csv.js';
import {
  MEASURES,
  SIDES,
  type Measure,
  type Side,
  type SweepCell,
  type SweepResult,
  type SweepRun,
} from '../../report/sweep-result.js';
import type { Metrics } from '../../train/metrics.js';
import type { Sweep } from './definition.js';
import type { ExpandedSweep, PlannedRun } from './plan.js';

export const RESULTS_VERSION = 1;

/** What became of a run. */
export type Outcome = Omit<SweepRun, 'folder' | 'seed' | 'fold'>;

export function folderOf(id: string): string {
  return `runs/${id}`;
}

export function outcomeOf({ test, validation, model, seconds, warnings }: Metrics): Outcome {
  return {
    status: 'done',
    validation: validation && { accuracy: validation.accuracy, macroF1: validation.macroF1 },
    test: { accuracy: test.accuracy, macroF1: test.macroF1 },
    parameters: model.parameters,
    seconds,
    warnings,
  };
}

export function runOf(
  { id, seed, fold }: PlannedRun,
  outcome: Outcome = { status: 'waiting' },
): SweepRun {
  return { folder: folderOf(id), seed, fold, ...outcome };
}

function across(runs: readonly SweepRun[], side: Side): SweepCell[Side] {
  const scores = runs.flatMap((run) => run[side] ?? []);
  const of = (measure: Measure): { mean: number; spread?: number } => {
    const { mean, spread } = meanAndSpread(scores.map((score) => score[measure]));
    return scores.length > 1 ? { mean, spread } : { mean };
  };
  return scores.length > 0 ? { accuracy: of('accuracy'), macroF1: of('macroF1') } : undefined;
}

export function resultOf(
  { title, rankBy: measure = 'macroF1' }: Sweep,
  expanded: ExpandedSweep,
  outcomes: ReadonlyMap<string, Outcome>,
): SweepResult {
  const cells = expanded.cells.map(({ labels, config, runs: planned }): SweepCell => {
    const runs = planned.map((run) => runOf(run, outcomes.get(run.id)));
    const [validation, test] = SIDES.map((side) => across(runs, side));
    return { labels, config, validation, test, runs };
  });
  // Cells that come to the same options share their runs.
  const runs = [...new Map(cells.flatMap((c) => c.runs).map((run) => [run.folder, run])).values()];
  const count = (status: SweepRun['status']): number =>
    runs.filter((run) => run.status === status).length;

  const side = runs.some((run) => run.test && !run.validation) ? 'test' : 'validation';
  const warnings = new Set(runs.flatMap((run) => run.warnings ?? []));
  if (side === 'test') {
    warnings.add(
      'Some runs have no validation windows, so the test scores decide the ranking. The best of them is higher than new people will see.',
    );
  }
  const whole = (cell: SweepCell): number => Number(cell.runs.every((run) => run.test));
  const score = (cell: SweepCell): number => cell[side]?.[measure].mean ?? -1;
  return {
    version: RESULTS_VERSION,
    title,
    dataHash: expanded.dataHash,
    axes: expanded.axes,
    rankedBy: { side, measure },
    counts: { done: count('done'), failed: count('failed'), waiting: count('waiting') },
    warnings: [...warnings],
    cells: cells.sort((a, b) => whole(b) - whole(a) || score(b) - score(a)),
  };
}

/** A row for each run. */
export function resultsCsv({ axes, cells }: SweepResult): string {
  const scores = SIDES.flatMap((side) => MEASURES.map((measure) => [side, measure] as const));
  const head = [
    ...['rank', ...axes.map(({ name }) => name), 'seed', 'fold', 'status'],
    ...scores.map((names) => names.join('_')),
    ...['parameters', 'seconds', 'folder', 'error'],
  ];
  const rows = cells.flatMap(({ labels, runs }, rank) =>
    runs.map((run) => [
      ...[rank + 1, ...labels, run.seed, run.fold, run.status],
      ...scores.map(([side, measure]) => run[side]?.[measure]),
      ...[run.parameters, run.seconds, run.folder, run.error],
    ]),
  );
  return [head, ...rows].map((row) => csvLine(row.map((cell) => cell ?? ''))).join('');
}
