/** Runs Butterworth filters: forward and back over whole windows, or forward over a stream. */
import {
  biquadForm,
  butterworth,
  stateVariableForm,
  type FilterDesign,
  type Section,
} from './butterworth.js';
import { check, checkPositive, checkWhole } from './checks.js';
import { mapTiles, rateOf, roundUp, withFrame, type Frame, type TileWork } from './frame.js';

/** Columns that the kernel takes at once. */
const PANEL = 16;

interface Cascade {
  /** Floats in a row of the windows laid side by side. */
  width: number;
  /** `[sections, 2, width]`. */
  states: number;
  run(columns: number, rows: number, direction: 1 | -1, settle: boolean): void;
}

function prepareCascade(frame: Frame, sections: readonly Section[]): Cascade {
  const { space, kernels } = frame;
  const width = roundUp(frame.tile * frame.channelCount, PANEL);
  const states = space.reserve(2 * width * sections.length);
  const forms = sections.map((section) => space.store(stateVariableForm(section)));
  const lowpass = sections[0].type === 'lowpass';
  return {
    width,
    states,
    run(columns, rows, direction, settle) {
      for (let i = 0; i < forms.length; i++) {
        const state = states + 8 * width * i;
        kernels.runSection(columns, width, rows, direction, forms[i], lowpass, state, settle);
      }
    },
  };
}

/**
 * Unless `causal`, as SciPy's `sosfiltfilt`, with as much of its padding as a short window allows.
 * Works in place too.
 */
export function prepareFilter(frame: Frame, design: FilterDesign, causal = false): TileWork {
  const { space, kernels, time, channelCount } = frame;
  const sections = butterworth(design, rateOf(frame));
  const cascade = prepareCascade(frame, sections);
  const { width } = cascade;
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
    cascade.run(padded, rows, 1, true);
    if (!causal) cascade.run(padded + (rows - 1) * rowBytes, rows - pad, -1, true);
    kernels.fromColumns(y, columns, width, count, time, channelCount);
  };
}

export type CausalFilterOptions = FilterDesign & {
  rateHz: number;
  /** Values in a row. */
  channelCount: number;
  /** `steady` (default) starts as if the first row had always held; `zero` starts from rest. */
  start?: 'steady' | 'zero';
};

/** Rows in memory at once, however long the chunk. */
const BLOCK_ROWS = 512;

/** A filter for a stream. Any split into chunks gives the same bytes as the whole. */
export class CausalFilter {
  /** The design as SciPy's second-order sections, `[b0, b1, b2, 1, a1, a2]`. */
  readonly sections: number[][];
  private readonly design: Section[];
  private readonly channelCount: number;
  private readonly steady: boolean;
  private states: Float32Array | undefined;

  constructor(options: CausalFilterOptions) {
    const { rateHz, channelCount, start = 'steady' } = options;
    checkPositive('rateHz', rateHz);
    checkWhole('channelCount', channelCount, 1);
    check(start === 'steady' || start === 'zero', 'start', 'steady or zero', start);
    this.design = butterworth(options, rateHz);
    this.sections = this.design.map(biquadForm);
    this.channelCount = channelCount;
    this.steady = start === 'steady';
  }

  /** The next row starts a new stream. */
  reset(): void {
    this.states = undefined;
  }

  /** Filters interleaved rows into a new array. */
  push(samples: Float32Array): Float32Array {
    const { channelCount } = this;
    const whole = samples instanceof Float32Array && samples.length % channelCount === 0;
    check(whole, 'samples', `a Float32Array of whole rows of ${channelCount}`, samples);
    const result = new Float32Array(samples.length);
    for (let at = 0; at < samples.length; at += BLOCK_ROWS * channelCount) {
      result.set(this.filterBlock(samples.subarray(at, at + BLOCK_ROWS * channelCount)), at);
    }
    return result;
  }

  private filterBlock(block: Float32Array): Float32Array {
    const { channelCount, design } = this;
    const rows = block.length / channelCount;
    return withFrame({ shape: [1, rows, channelCount] }, (frame) => {
      const { space, kernels } = frame;
      const cascade = prepareCascade(frame, design);
      const { width, states } = cascade;
      const columns = space.zeros(rows * width);
      const settle = this.steady && !this.states;
      const kept = (this.states ??= new Float32Array(2 * width * design.length));
      return mapTiles(frame, block, (y, x) => {
        space.write(states, kept);
        kernels.toColumns(columns, width, x, 1, rows, channelCount);
        cascade.run(columns, rows, 1, settle);
        kernels.fromColumns(y, columns, width, 1, rows, channelCount);
        kept.set(space.view(states, kept.length));
      });
    });
  }
}
