/** What a run reports: the contents of metrics.json. */
import type { SplitKind } from '../data/hold-out.js';
import { labelledWindows, subjectAt, subjectsOf, type WindowSet } from '../data/window-set.js';
import {
  likeliestClasses,
  scoreBySubject,
  scoreOf,
  type Score,
  type SubjectScore,
} from '../evaluate/score.js';
import { countFlops, countParameters } from '../model/cost.js';
import type { ModelFile } from '../model/file.js';
import type { StageReport } from '../train/checkpoint.js';
import { runModel } from '../train/fit.js';

export const METRICS_VERSION = 1;

export interface SideSummary {
  subjects: string[];
  windows: number;
  labelled: number;
}

export interface SplitSummary {
  train: SideSummary;
  validation: SideSummary;
  test: SideSummary;
}

/** What is known before the first step. */
export interface RunStart {
  method: string;
  backend: string;
  split: SplitSummary;
  windows: { channels: string[]; rateHz: number; length: number; hop: number };
  warnings: string[];
}

export interface RunSummary extends RunStart {
  version: number;
  seed: number;
  /** `flops` is for one window, forward. */
  model: { name: string; parameters: number; flops: number };
  stages: StageReport[];
  /** From the data being in memory to the trained model. */
  seconds: number;
}

export interface SideScore extends Score {
  subjects: SubjectScore[];
}

export interface Metrics extends RunSummary {
  /** `meaning` says what the test score does and does not show. */
  split: SplitSummary & { by: SplitKind; meaning: string };
  validation?: SideScore;
  test: SideScore;
}

export function summariseSplit(split: Record<keyof SplitSummary, WindowSet>): SplitSummary {
  const side = (set: WindowSet): SideSummary => ({
    subjects: subjectsOf(set),
    windows: set.starts.length,
    labelled: set.classes.some(Boolean) ? labelledWindows(set).starts.length : 0,
  });
  return { train: side(split.train), validation: side(split.validation), test: side(split.test) };
}

export function describeModel(name: string, { graph }: ModelFile): RunSummary['model'] {
  return { name, parameters: countParameters(graph), flops: countFlops(graph) };
}

/** Windows of a class that the model does not know count as wrong. */
export async function scoreSide(model: ModelFile, windows: WindowSet): Promise<SideScore> {
  const { labels, classes } = windows;
  const chosen = likeliestClasses(await runModel(model, windows), model.classes.length);
  const predicted = chosen.map((label) => classes.indexOf(model.classes[label]));
  const subjects = Array.from(labels, (_, index) => subjectAt(windows, index));
  return {
    ...scoreOf(labels, predicted, classes),
    subjects: scoreBySubject(labels, predicted, classes, subjects),
  };
}
