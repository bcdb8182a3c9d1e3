/** Timed rows, and the few ways in which readers and windowing rearrange them. */
import type { Texts } from './dataset.js';

export interface Rows {
  readonly times: Float64Array;
  /** `[row, channel]`. */
  readonly samples: Float32Array;
  readonly labels?: Int32Array;
  /** Only where a table is read to be written out again. */
  readonly texts?: readonly Texts[];
}

export function evenTimes(count: number, rateHz: number, start = 0): Float64Array {
  const times = new Float64Array(count);
  for (let i = 0; i < count; i++) times[i] = start + i / rateHz;
  return times;
}

type Numbers = Float64Array | Float32Array | Int32Array;

/** A lone piece is given as it is, since it may be a whole recording. */
export function joinArrays<Values extends Numbers>(pieces: readonly Values[]): Values {
  return pieces.length === 1 ? pieces[0] : joinedCopy(pieces);
}

export function joinedCopy<Values extends Numbers>(pieces: readonly Values[]): Values {
  const Type = pieces[0].constructor as new (length: number) => Values;
  const joined = new Type(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

export function joinRows(pieces: readonly Rows[]): Rows {
  return {
    times: joinArrays(pieces.map((piece) => piece.times)),
    samples: joinArrays(pieces.map((piece) => piece.samples)),
    labels: pieces[0].labels && joinArrays(pieces.map((piece) => piece.labels!)),
    texts: pieces[0].texts && pieces.flatMap((piece) => piece.texts!),
  };
}

/** The numbers are views, not copies. */
export function sliceRows(rows: Rows, from: number, to = rows.times.length): Rows {
  const width = rows.samples.length / (rows.times.length || 1);
  return {
    times: rows.times.subarray(from, to),
    samples: rows.samples.subarray(from * width, to * width),
    labels: rows.labels?.subarray(from, to),
    texts: rows.texts?.slice(from, to),
  };
}

export function gatherRows(rows: Rows, order: ArrayLike<number>): Rows {
  const width = rows.samples.length / (rows.times.length || 1);
  const times = new Float64Array(order.length);
  const samples = new Float32Array(order.length * width);
  const labels = rows.labels && new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) {
    const row = order[i];
    times[i] = rows.times[row];
    if (labels) labels[i] = rows.labels[row];
    for (let c = 0; c < width; c++) samples[i * width + c] = rows.samples[row * width + c];
  }
  const texts = rows.texts && Array.from(order, (row) => rows.texts![row]);
  return { times, samples, labels, texts };
}

/** The rows that `dropped` does not mark: the same object where it marks none. */
export function withoutRows(rows: Rows, dropped: Uint8Array): Rows {
  if (!dropped.includes(1)) return rows;
  const kept = new Uint32Array(dropped.length);
  let count = 0;
  for (let row = 0; row < dropped.length; row++) if (dropped[row] === 0) kept[count++] = row;
  return gatherRows(rows, kept.subarray(0, count));
}

/** The given columns in the given order: the same array where that changes nothing. */
export function pickColumns(
  samples: Float32Array,
  width: number,
  columns: readonly number[],
): Float32Array {
  const count = columns.length;
  if (count === width && columns.every((column, index) => column === index)) return samples;
  const picked = new Float32Array((samples.length / width) * count);
  for (let from = 0, to = 0; from < samples.length; from += width) {
    for (let c = 0; c < count; c++) picked[to++] = samples[from + columns[c]];
  }
  return picked;
}
