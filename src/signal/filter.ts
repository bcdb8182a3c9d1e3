/** Runs Butterworth filters over batches of whole windows. For a stream, see `CausalFilter`. */
import { butterworth, stateVariableForm, type FilterDesign } from './butterworth.js';
import { rateOf, roundUp, type Frame, type TileWork } from './frame.js';

/** Columns that the kernel takes at once. */
const PANEL = 16;

/**
 * Unless `causal`, as SciPy's `sosfiltfilt`, with as much of its padding as a short window allows.
 * Works in place too.
 */
export function prepareFilter(frame: Frame, design: FilterDesign, causal = false): TileWork {
  const { space, kernels, time, channelCount } = frame;
  const sections = butterworth(design, rateOf(frame));
  const width = roundUp(frame.tile * channelCount, PANEL);
  const forms = sections.map((section) => space.store(stateVariableForm(section)));
  const sink = space.reserve(4);
  const lowpass = design.type === 'lowpass';
  const run = (from: number, count: number, direction: 1 | -1): void => {
    for (const form of forms)
      kernels.runSection(from, width, count, direction, form, sink, lowpass);
  };
  const poles = sections.reduce((sum, { damping }) => sum + (damping === undefined ? 1 : 2), 0);
  const pad = causal ? 0 : Math.min(3 * (poles + 1), time - 1);
  const rows = time + 2 * pad;
  const rowBytes = 4 * width;
  // Zeros, because stale values in the spare columns could be subnormal and slow.
  const padded = space.zeros(rows * width);
  const columns = padded + pad * rowBytes;
  return (y, x, count) => {
    kernels.toColumns(columns, width, x, count, time, channelCount);
    kernels.padOdd(columns, width, time, pad);
    run(padded, rows, 1);
    if (!causal) run(padded + (rows - 1) * rowBytes, rows - pad, -1);
    kernels.fromColumns(y, columns, width, count, time, channelCount);
  };
}
