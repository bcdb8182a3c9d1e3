/** The two ways for a stage to end with other weights than those of its last step. */
import type { Variable } from '@tensorflow/tfjs-core';
import type { Recipe } from '../plan/length.js';
import type { StepCounts } from './batches.js';
import { readVariables, type Weights } from './network.js';
import type { Check, HistoryPoint, StageReport } from './progress.js';

export interface KeptWeights {
  /** What the stage would end with if it ended now. Empty until there is something to keep. */
  weights: Weights;
  /** Called after each step. `checked` says that the step added a point to the report's history. */
  update(report: StageReport, checked: boolean): Promise<void>;
  stopsEarly(report: StageReport): boolean;
}

type Variables = ReadonlyMap<string, Variable>;

/** The most that a mean of the weights is taken over. */
const SNAPSHOTS = 20;

/**
 * The mean of the variables over the last fifth of the steps. Batch-norm statistics are among them,
 * and gain the most: each batch jolts them.
 */
class WeightAverage implements KeptWeights {
  weights: Weights = new Map();

  constructor(
    private readonly variables: Variables,
    private readonly steps: number,
  ) {}

  async update(report: StageReport): Promise<void> {
    const gap = Math.ceil(this.steps / 5 / SNAPSHOTS);
    const [total, toCome] = [Math.ceil(this.steps / 5 / gap), (this.steps - report.steps) / gap];
    if (!Number.isInteger(toCome) || toCome >= total) return;
    for (const [name, values] of await readVariables(this.variables)) {
      const mean = this.weights.get(name) ?? values;
      for (let i = 0; i < mean.length; i++) mean[i] += (values[i] - mean[i]) / (total - toCome);
      this.weights.set(name, mean);
    }
  }

  stopsEarly(): boolean {
    return false;
  }
}

/** The best check is by macro F1 where there are labels, and otherwise by loss. Of equals, the lower loss. */
function checksSinceBest(history: readonly HistoryPoint[]): number {
  const gain = (a: Check, b: Check): number =>
    (a.macroF1 ?? 0) - (b.macroF1 ?? 0) || b.loss - a.loss;
  const best = history.reduce(
    (best, point, index) => (gain(point.validation!, history[best].validation!) > 0 ? index : best),
    0,
  );
  return history.length - 1 - best;
}

/** The variables of the best check on the validation windows. */
class EarlyStopping implements KeptWeights {
  weights: Weights = new Map();

  constructor(
    private readonly variables: Variables,
    private readonly patience: number,
    private readonly probedEpochs: number,
  ) {}

  /** A probe's checks say nothing of what fine-tuning will gain. */
  private checksIn({ history }: StageReport): HistoryPoint[] {
    return history.filter(({ epoch }) => epoch > this.probedEpochs);
  }

  async update(report: StageReport, checked: boolean): Promise<void> {
    const history = this.checksIn(report);
    if (!checked || !history.at(-1)?.validation || checksSinceBest(history) > 0) return;
    this.weights = await readVariables(this.variables);
    report.keptEpoch = report.epochs;
  }

  stopsEarly(report: StageReport): boolean {
    return this.weights.size > 0 && checksSinceBest(this.checksIn(report)) >= this.patience;
  }
}

/** Nothing for a recipe that keeps the last weights. */
export function keptWeightsFor(
  { average, patience }: Recipe,
  variables: Variables,
  { steps, stepsPerEpoch, probed }: StepCounts,
): KeptWeights | undefined {
  if (average) return new WeightAverage(variables, steps);
  return patience ? new EarlyStopping(variables, patience, probed / stepsPerEpoch) : undefined;
}
