/** What a sweep reports: the contents of results.json, which its page is drawn from. */
import type { RunConfig } from '../train/run-config.js';

export const SIDES = ['validation', 'test'] as const;
export const MEASURES = ['accuracy', 'macroF1'] as const;

export type Side = (typeof SIDES)[number];
export type Measure = (typeof MEASURES)[number];

type Scores<Value> = Partial<Record<Side, Record<Measure, Value>>>;

export interface SweepRun extends Scores<number> {
  /** Within the sweep's folder. */
  folder: string;
  seed: number;
  fold?: number;
  status: 'done' | 'failed' | 'waiting';
  error?: string;
  parameters?: number;
  seconds?: number;
  warnings?: string[];
}

/** `spread` is the sample standard deviation, which one run does not have. */
export interface SweepCell extends Scores<{ mean: number; spread?: number }> {
  /** One for each axis. */
  labels: string[];
  config: RunConfig;
  runs: SweepRun[];
}

export interface SweepResult {
  version: number;
  title?: string;
  dataHash: string;
  axes: Axis[];
  /** The side is `test` only where some run has no validation windows. */
  rankedBy: { side: Side; measure: Measure };
  counts: Record<SweepRun['status'], number>;
  warnings: string[];
  /** Best first. Those with a run missing follow all that are whole. */
  cells: SweepCell[];
}

export interface Axis {
  name: string;
  labels: string[];
}

export function cellName(axes: readonly Axis[], labels: readonly string[]): string {
  return axes.map(({ name }, axis) => `${name.replace(/^\$/, '')}=${labels[axis]}`).join(' ');
}

export function runName({ seed, fold }: SweepRun): string {
  return `seed ${seed}${fold === undefined ? '' : ` fold ${fold}`}`;
}
