/** Predictions and segments as CSV or JSON, piece by piece, so that none has to be kept. */
import { percent } from '../data/words.js';
import { csvLine } from '../io/csv.js';
import { PREDICTION_COLUMNS } from '../io/labels/predictions.js';
import type { Outcome } from '../evaluate/predict.js';
import type { Prediction } from '../runtime/decider.js';
import type { Segment } from '../runtime/segments.js';
import { table } from './output.js';

export type Row = (Prediction | Segment) & { recording: string };

export interface Columns {
  recording: boolean;
  /** The classes whose probabilities are shown. */
  classes: readonly string[];
}

/** Microseconds, and about the precision of a float32 probability. */
const rounded = (value: number): number => Math.round(value * 1e6) / 1e6;

function probabilitiesOf(row: Row, { classes }: Columns): number[] {
  return 'probabilities' in row ? classes.map((_, index) => rounded(row.probabilities[index])) : [];
}

/** Nothing is written before the first row, so that bad input leaves no header behind. */
export async function* csvPieces(
  batches: AsyncIterable<Row[]>,
  columns: Columns,
): AsyncGenerator<string> {
  let header = csvLine([
    ...PREDICTION_COLUMNS,
    ...(columns.recording ? ['recording'] : []),
    ...columns.classes.map((name) => `p_${name}`),
  ]);
  for await (const rows of batches) {
    const lines = rows.map((row) =>
      csvLine([
        ...[rounded(row.start), rounded(row.end), row.label, rounded(row.confidence)],
        ...(columns.recording ? [row.recording] : []),
        ...probabilitiesOf(row, columns),
      ]),
    );
    yield header + lines.join('');
    header = '';
  }
}

/** One object: the rows under `key`, and then the fields of the outcome. There is at least one row. */
export async function* jsonPieces(
  batches: AsyncIterable<Row[]>,
  columns: Columns,
  key: string,
  outcome: () => Outcome,
): AsyncGenerator<string> {
  let lead = `{\n  "${key}": [\n    `;
  for await (const rows of batches) {
    const lines = rows.map((row) =>
      JSON.stringify({
        start: rounded(row.start),
        end: rounded(row.end),
        label: row.label,
        confidence: rounded(row.confidence),
        recording: row.recording,
        ...(columns.classes.length > 0 && { probabilities: probabilitiesOf(row, columns) }),
      }),
    );
    yield lead + lines.join(',\n    ');
    lead = ',\n    ';
  }
  yield `\n  ],${JSON.stringify(outcome(), null, 2).slice(1)}\n`;
}

function clockText(seconds: number): string {
  const whole = Math.round(seconds);
  const twoDigits = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  return `${Math.floor(whole / 3600)}:${twoDigits(whole / 60)}:${twoDigits(whole)}`;
}

export function totalsText({ totals }: Outcome): string {
  const all = totals.reduce((sum, { seconds }) => sum + seconds, 0);
  return table([
    ['activity', 'time', 'share'],
    ...totals.map(({ label, seconds }) => [label, clockText(seconds), percent(seconds / all)]),
  ]);
}
