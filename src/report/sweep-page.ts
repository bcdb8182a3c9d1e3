/** report.html of a sweep: the ranking, what each option does, and what pairs of them do. */
import { counted } from '../data/words.js';
import { meanAndSpread } from '../evaluate/spread.js';
import {
  figure,
  headline,
  link,
  note,
  page,
  REPORT,
  row,
  section,
  table,
  warnings,
  type Part,
} from './html.js';
import { dotsSvg, heatMapSvg } from './plots.js';
import { withSpread } from './score-words.js';
import { optionsTable } from './sections.js';
import {
  cellName,
  MEASURES,
  runName,
  SIDES,
  type Side,
  type SweepCell,
  type SweepResult,
} from './sweep-result.js';

const MEASURE_NAMES = { accuracy: 'accuracy', macroF1: 'macro F1' };

/** The table has every cell, and a picture only the best. */
const MOST_DRAWN = 15;

/** Pairs of four axes. With more, the later pairs are left to results.csv. */
const MOST_PAIRS = 6;

function plain(axis: string): string {
  return axis.replace(/^\$/, '');
}

/** In percent, over the runs of all the cells. */
function estimateOf(
  cells: readonly SweepCell[],
  side: Side,
  { rankedBy }: SweepResult,
): { mean: number; spread: number } | undefined {
  const scores = cells.flatMap(({ runs }) => runs.flatMap((run) => run[side] ?? []));
  return scores.length > 0
    ? meanAndSpread(scores.map((score) => 100 * score[rankedBy.measure]))
    : undefined;
}

function dots(rows: string[], groups: SweepCell[][], result: SweepResult): string {
  const series = SIDES.map((side) => ({
    name: side,
    values: groups.map((cells) => estimateOf(cells, side, result)),
  })).filter(({ values }) => values.some(Boolean));
  return dotsSvg(rows, series, `${MEASURE_NAMES[result.rankedBy.measure]} (%)`);
}

/** The head, and a row for each cell, as the terminal shows them too. */
export function rankingOf({ axes, cells }: SweepResult): string[][] {
  const scores = SIDES.filter((side) => cells.some((cell) => cell[side])).flatMap((side) =>
    MEASURES.map((measure) => [side, measure] as const),
  );
  return [
    [
      ...['#', ...axes.map(({ name }) => plain(name))],
      ...scores.map(([side, measure]) => `${side} ${MEASURE_NAMES[measure]}`),
      'runs',
    ],
    ...cells.map((cell, rank) => {
      const done = cell.runs.filter(({ status }) => status === 'done').length;
      return [
        ...[String(rank + 1), ...cell.labels],
        ...scores.map(([side, measure]) => {
          const score = cell[side]?.[measure];
          return score ? withSpread(score.mean, score.spread) : '–';
        }),
        done < cell.runs.length ? `${done} of ${cell.runs.length}` : String(done),
      ];
    }),
  ];
}

function rankingSection(result: SweepResult): Part {
  const { axes, cells, rankedBy } = result;
  const [head, ...rows] = rankingOf(result);
  const reports = ({ runs }: SweepCell): Part =>
    runs.map(
      (run, index) => run.status === 'done' && [link(`${run.folder}/${REPORT}`, index + 1), ' '],
    );
  const parameters = ({ runs }: SweepCell): Part =>
    runs.find((run) => run.parameters)?.parameters?.toLocaleString('en');
  const sized = new Set(cells.map(parameters).filter(Boolean)).size > 1;
  const best = cells.filter((cell) => cell.test).slice(0, MOST_DRAWN);
  const names = best.map((cell) => `${cells.indexOf(cell) + 1}. ${cell.labels.join(' · ')}`);
  return section(
    'Ranking',
    note(
      `By the mean ${rankedBy.side} ${MEASURE_NAMES[rankedBy.measure]}. `,
      'The spread is the standard deviation over seeds and folds; a gap smaller than it may be luck.',
    ),
    axes.length > 1 &&
      best.length > 1 &&
      figure(
        dots(
          names,
          best.map((cell) => [cell]),
          result,
        ),
        `The best ${best.length}, with one spread to either side.`,
      ),
    table(
      [...head, ...(sized ? ['parameters'] : []), 'reports'],
      rows.map((texts, rank) => [
        ...texts,
        ...(sized ? [parameters(cells[rank])] : []),
        reports(cells[rank]),
      ]),
      1 + axes.length,
    ),
  );
}

function heatMaps(result: SweepResult, down: number, across: number): Part {
  const { axes, cells, rankedBy } = result;
  const [rows, columns] = [axes[down], axes[across]].map(({ name, labels }) => ({
    name: plain(name),
    labels,
  }));
  const others = cells.length > rows.labels.length * columns.labels.length;
  const maps = SIDES.map((side) => {
    const means = rows.labels.map((y) =>
      columns.labels.map((x) => {
        const own = cells.filter(({ labels }) => labels[down] === y && labels[across] === x);
        return estimateOf(own, side, result)?.mean;
      }),
    );
    const known = means.flat().filter((mean) => mean !== undefined);
    if (known.length === 0) return false;
    const [least, most] = [Math.min(...known), Math.max(...known)];
    const shaded = means.map((line) =>
      line.map((mean) =>
        mean === undefined
          ? undefined
          : { text: mean.toFixed(1), shade: (mean - least) / (most - least || 1) },
      ),
    );
    return figure(
      heatMapSvg({ rows, columns, cells: shaded }),
      `Mean ${side} ${MEASURE_NAMES[rankedBy.measure]} (%)${others ? ', over the other options' : ''}. Darker is better.`,
    );
  });
  return row(maps);
}

/** `base` is the options that every run has. */
export function sweepPage(result: SweepResult, base: object = {}): string {
  const { axes, cells, counts, rankedBy } = result;
  const [best] = cells;
  const varied = counts.done > 0 ? [...axes.keys()].filter((i) => axes[i].labels.length > 1) : [];
  const pairs = varied.flatMap((down, i) => varied.slice(i + 1).map((across) => [down, across]));
  const effects = varied.map((axis) => {
    const { name, labels } = axes[axis];
    const groups = labels.map((label) => cells.filter((cell) => cell.labels[axis] === label));
    return figure(
      dots(labels, groups, result),
      `${plain(name)}: the mean and spread of all the runs with each value.`,
    );
  });
  const failures = cells.flatMap(({ labels, runs }) =>
    runs
      .filter(({ status }) => status === 'failed')
      .map((run) => [`${cellName(axes, labels)} ${runName(run)}`, run.error]),
  );
  const scores = SIDES.flatMap((side) => {
    const score = best[side]?.[rankedBy.measure];
    const meaning = `${side} ${MEASURE_NAMES[rankedBy.measure]} of the first`;
    return score ? [[withSpread(score.mean, score.spread), meaning] as const] : [];
  });
  return page(
    result.title ?? 'Sweep report',
    headline([
      ...scores,
      [
        String(counts.done),
        `of ${counted(counts.done + counts.failed + counts.waiting, 'run')} done`,
      ],
      ...(counts.failed > 0 ? [[String(counts.failed), 'failed'] as const] : []),
    ]),
    best.test && axes.length > 0 && note(`First: ${cellName(axes, best.labels)}`),
    warnings(result.warnings),
    rankingSection(result),
    section(
      'Pairs of options',
      pairs.slice(0, MOST_PAIRS).map(([down, across]) => heatMaps(result, down, across)),
    ),
    section('Each option', row(effects)),
    section('Failed runs', failures.length > 0 && table(['run', 'why'], failures, 2)),
    section('Options of every run', optionsTable(base)),
  );
}
