/** The parts of a report that need only the metrics. */
import { listed, percent, rounded } from '../data/words.js';
import type { Score } from '../evaluate/score.js';
import type { HistoryPoint, StageReport } from '../fit/progress.js';
import { textOf } from '../options/rules.js';
import { MACHINE_OPTIONS } from '../plan/fit-options.js';
import type { RunSummary, Search } from '../train/metrics.js';
import type { RunConfig } from '../train/run-config.js';
import { figure, markup, note, row, section, table, type Part } from './html.js';
import { dotsSvg, heatMapSvg, linesSvg, type Series } from './plots.js';
import {
  CLASS_HEAD,
  classCells,
  gainText,
  SUBJECT_HEAD,
  subjectCells,
  type SubjectRow,
} from './score-words.js';

/** Beyond so many classes, the counts of a confusion matrix would be too small to read. */
const MOST_CLASSES_WITH_COUNTS = 30;

export function classesSection({ classes, confusion }: Score): Part {
  const labels = classes.map(({ name }) => name);
  const counts = classes.length <= MOST_CLASSES_WITH_COUNTS;
  const matrix = heatMapSvg({
    rows: { name: 'true', labels },
    columns: { name: 'predicted', labels },
    cells: confusion.map((line, truth) =>
      line.map((count) => ({
        text: count > 0 && counts ? String(count) : '',
        // The root makes the few errors visible beside the many right answers.
        shade: Math.sqrt(count / Math.max(1, classes[truth].windows)),
      })),
    ),
  });
  return section(
    'By class',
    row(
      figure(matrix, 'The confusion matrix, in test windows. Darker is a larger share of the row.'),
      table(CLASS_HEAD, classes.map(classCells)),
    ),
  );
}

export function subjectsSection(subjects: readonly SubjectRow[]): Part {
  if (subjects.length === 0) return false;
  const sorted = subjects.toSorted((a, b) => a.accuracy - b.accuracy);
  const values = sorted.map(({ accuracy }) => ({ mean: 100 * accuracy, spread: 0 }));
  const names = sorted.map(({ subject }) => subject);
  return section(
    'By subject',
    row(
      subjects.length > 1 &&
        figure(
          dotsSvg(names, [{ name: 'accuracy', values }], 'accuracy (%)'),
          'Worst first. The range shows how much the score depends on who wears the sensor.',
        ),
      table(SUBJECT_HEAD, sorted.map(subjectCells)),
    ),
  );
}

/** Nothing, where the value is never known. */
export function curveOf(
  name: string,
  history: readonly HistoryPoint[],
  value: (point: HistoryPoint) => number | undefined,
  factor = 1,
): Series[] {
  const points = history
    .map((point) => [point.epoch, factor * (value(point) ?? NaN)])
    .filter(([, y]) => Number.isFinite(y));
  return points.length > 0 ? [{ name, points }] : [];
}

/** Beyond this, as in self-training, a figure for each stage would bury the rest of the page. */
const MOST_STAGES = 5;

interface Curves {
  history: StageReport['history'];
  /** What they are of, and more about it. */
  subject: string;
  detail: string;
}

function curvesOf({ name, history, keptEpoch, steps, batchSize }: StageReport): Curves {
  const kept = keptEpoch === undefined ? '' : ` Epoch ${keptEpoch} was kept.`;
  const detail = `${steps.toLocaleString('en')} steps of ${batchSize} windows.${kept}`;
  return { history, subject: `The stage "${name}"`, detail };
}

/** One after another, each as long as its share of the steps. */
function chained(stages: readonly StageReport[]): Curves {
  let done = 0;
  const history = stages.flatMap(({ history, epochs, steps }) => {
    done += steps;
    return history.map((point) => ({ ...point, epoch: done - steps * (1 - point.epoch / epochs) }));
  });
  const detail = `from "${stages[0].name}" to "${stages.at(-1)!.name}".`;
  return { history, subject: `All ${stages.length} stages`, detail };
}

export function curvesSection(stages: readonly StageReport[]): Part {
  if (stages.length === 0) return false;
  const [x, curves] =
    stages.length > MOST_STAGES ? ['step', [chained(stages)]] : ['epoch', stages.map(curvesOf)];
  const figures = curves.map(({ history, subject, detail }) => {
    const losses = [
      ...curveOf('training', history, ({ loss }) => loss),
      ...curveOf('validation', history, ({ validation }) => validation?.loss),
    ];
    const scores = [
      ...curveOf('accuracy', history, ({ validation }) => validation?.accuracy, 100),
      ...curveOf('macro F1', history, ({ validation }) => validation?.macroF1, 100),
    ];
    return row(
      figure(
        linesSvg(losses, { x, y: 'loss' }),
        `${subject}: ${detail} ` +
          'Augmentation and label smoothing can keep the training loss above the validation loss.',
      ),
      scores.length > 0 &&
        figure(
          linesSvg(scores, { x, y: '%', yRange: [undefined, 100] }),
          `${subject} on the validation windows.`,
        ),
    );
  });
  return section('Learning curves', figures);
}

/** The last part of a path of any system. */
function basename(path: string): string | undefined {
  return path.split(/[\\/]/).filter(Boolean).at(-1);
}

/** Leaves out what belongs to one machine, so that a page can be passed on. */
export function optionsTable(config: object): Part {
  const { from, read } = config as RunConfig;
  const rows = Object.entries({
    ...config,
    from: from && basename(from),
    read: read && { ...read, labels: read.labels && basename(read.labels) },
  })
    .filter(([name, value]) => value !== undefined && !(name in MACHINE_OPTIONS))
    .map(([name, value]) => [name, markup`<code>${textOf(value)}</code>`]);
  return rows.length > 0
    ? table(['option', 'value'], rows, 2)
    : note('Every option has its default.');
}

export function searchSection(search: Search | undefined): Part {
  if (!search) return false;
  const rows = search.candidates.map(
    ({ stage, description, accuracy, macroF1, seconds, folds, gain, gainError }) => [
      stage,
      description,
      percent(accuracy),
      percent(macroF1),
      gain === undefined ? '–' : gainText(gain, gainError),
      String(folds ?? '–'),
      rounded(seconds),
    ],
  );
  return section(
    'The search',
    note('Each candidate in the order tried. The test subjects had no part in these scores.'),
    table(
      ['stage', 'candidate', 'accuracy', 'macro F1', 'against the default', 'folds', 'seconds'],
      rows,
      2,
    ),
    note('The winner:'),
    optionsTable(search.winner),
  );
}

export function dataSection({ split, windows }: Pick<RunSummary, 'split' | 'windows'>): Part {
  const { length, hop, rateHz, channels } = windows;
  const rows = (['train', 'validation', 'test'] as const)
    .filter((side) => split[side].windows > 0)
    .map((side) => [
      side,
      listed(split[side].subjects, 60),
      split[side].windows.toLocaleString('en'),
      split[side].labelled.toLocaleString('en'),
    ]);
  return section(
    'Data',
    table(['side', 'subjects', 'windows', 'labelled'], rows, 2),
    note(
      `Windows of ${length} samples (${rounded(length / rateHz)} s at ${rounded(rateHz)} Hz), `,
      `one every ${hop}. Channels: ${listed(channels, 60)}.`,
    ),
  );
}
