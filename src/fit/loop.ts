/** The one training loop: batches, schedules, checks, early stopping, checkpoints and progress. */
import type { Scalar, Variable } from '@tensorflow/tfjs-core';
import { checkDevice } from '../backend/gpu.js';
import { deriveKey } from '../signal/random.js';
import { paceOf, stepsOf, type Pace } from './batches.js';
import { decodeCheckpoint, encodeCheckpoint, type Checkpoint } from './checkpoint.js';
import type { Context } from './context.js';
import { readVariables, writeVariables, type Weights } from './network.js';
import { Optimizer } from './optimizer.js';
import type { Check, HistoryPoint, LoopHooks, StageReport } from './progress.js';
import { SCHEDULES } from './schedules.js';
import type { Stage } from './stage.js';

/** Tiny epochs are checked together, so that checking does not take longer than training. */
const LEAST_STEPS_BETWEEN_CHECKS = 50;
const LEAST_MS_BETWEEN_CHECKPOINTS = 1000;

/** How long signals, timers and a page's input may go unheard. */
const MOST_MS_WITHOUT_YIELDING = 40;

/** The most that a mean of the weights is taken over. */
const SNAPSHOTS = 20;

const BEST = 'best/';

function lossError(loss: number, step: number, { name, recipe }: Stage): Error {
  const cause =
    step === 0
      ? 'Nothing had been learned yet, so look for huge values in the data or the augmentation, or a temperature near 0.'
      : `The likely cause is too high a learning rate (${recipe.learningRate}). Lower --learning-rate, or set --clip-norm 1.`;
  return new Error(`The loss became ${loss} at step ${step + 1} of the stage "${name}". ${cause}`);
}

/** Macro F1 where there are labels, and otherwise the loss. Of equals, the lower loss. */
function bestOf(history: readonly HistoryPoint[]): number {
  const gain = (a: Check, b: Check): number =>
    (a.macroF1 ?? 0) - (b.macroF1 ?? 0) || b.loss - a.loss;
  return history.reduce(
    (best, point, index) => (gain(point.validation!, history[best].validation!) > 0 ? index : best),
    0,
  );
}

export class Loop {
  private readonly state: Omit<Checkpoint, 'tensors'>;
  /** From a checkpoint, until the stage under way has taken its part. */
  private restored?: Weights;
  /** What the stage will end with in place of its last variables: the best so far, or their mean. */
  private best: Weights = new Map();
  private savedAt = -Infinity;
  private yieldedAt = 0;

  constructor(
    private readonly context: Context,
    private readonly run: { fingerprint: string; workers: number },
    private readonly hooks: LoopHooks,
  ) {
    const fresh = { fingerprint: run.fingerprint, reports: [], lossSum: 0, tensors: undefined };
    const { tensors, ...state } = hooks.resume
      ? decodeCheckpoint(hooks.resume, run.fingerprint)
      : fresh;
    [this.state, this.restored] = [state, tensors];
  }

  async runStages(stages: readonly Stage[]): Promise<StageReport[]> {
    const { reports } = this.state;
    for (let index = Math.max(0, reports.length - 1); index < stages.length; index++) {
      const stage = stages[index];
      const pace = paceOf(stage);
      reports[index] ??= {
        name: stage.name,
        epochs: 0,
        steps: 0,
        batchSize: pace.batchSize,
        augmentations: stage.feeds[0].views.flatMap((view) => view?.toString() ?? []),
        seconds: 0,
        waitingSeconds: 0,
        history: [],
      };
      const optimizer = new Optimizer(stage.weights, stage.recipe);
      try {
        const variables = new Map([...this.context.variables, ...optimizer.variables]);
        this.restore(variables);
        await this.runStage(stage, pace, { optimizer, variables, stages: stages.length });
      } finally {
        optimizer.dispose();
      }
      if (this.best.size > 0) writeVariables(this.context.variables, this.best);
      this.best = new Map();
    }
    return reports;
  }

  private restore(variables: Map<string, Variable>): void {
    if (!this.restored) return;
    writeVariables(variables, this.restored);
    for (const [name, values] of this.restored) {
      if (name.startsWith(BEST)) this.best.set(name.slice(BEST.length), values);
    }
    this.restored = undefined;
  }

  private async runStage(
    stage: Stage,
    { stepsPerEpoch, steps }: Pace,
    {
      optimizer,
      variables,
      stages,
    }: { optimizer: Optimizer; variables: Map<string, Variable>; stages: number },
  ): Promise<void> {
    const { state, hooks, context } = this;
    const stageNumber = state.reports.length;
    const report = state.reports[stageNumber - 1];
    const epochs = Math.ceil(steps / stepsPerEpoch);
    const checkEvery =
      stepsPerEpoch * Math.ceil(Math.min(LEAST_STEPS_BETWEEN_CHECKS, steps / 10) / stepsPerEpoch);
    const seed = deriveKey(context.settings.seed, stageNumber);
    const firstStep = report.steps;
    if (firstStep === steps || this.outOfPatience(stage)) return;
    const fed = { ...stage, feeds: (await stage.prepare?.()) ?? stage.feeds };

    // A loss is read one step late, so that a GPU has its next step while we wait for the last.
    let pending: Promise<number> | undefined;
    let smoothed = NaN;
    const settle = async (step: number): Promise<void> => {
      if (!pending) return;
      const loss = await pending;
      pending = undefined;
      checkDevice();
      if (!Number.isFinite(loss)) throw lossError(loss, step, stage);
      state.lossSum += loss;
      smoothed = Number.isNaN(smoothed) ? loss : smoothed + (loss - smoothed) / 20;
    };

    let askedAt = performance.now();
    let warmAt = askedAt;
    const supply = { scaling: context.data.scaling, seed, workers: this.run.workers };
    for await (const feeds of stepsOf(fed, supply, firstStep, steps)) {
      const step = report.steps++;
      report.waitingSeconds += (performance.now() - askedAt) / 1000;
      let key = deriveKey(seed, `step ${step}`);
      const rate = stage.recipe.learningRate * SCHEDULES[stage.recipe.schedule](step, steps);
      const loss = optimizer.minimize(
        () => stage.loss(feeds, () => (key = deriveKey(key, 0))),
        step,
        rate,
      );
      stage.afterStep?.();
      const reading = readLoss(loss);
      await settle(step - 1);
      pending = reading;
      await this.letOthersRun();
      report.epochs = Math.ceil(report.steps / stepsPerEpoch);

      const stopping = hooks.signal?.aborted ?? false;
      const endOfEpoch = report.steps % stepsPerEpoch === 0 || report.steps === steps;
      if (stopping || endOfEpoch || step === firstStep) await settle(step);
      report.seconds += (performance.now() - askedAt) / 1000;
      const checking = report.steps % checkEvery === 0 || report.steps === steps;
      if (stage.recipe.average) await this.addToMean(report.steps, steps);
      if (checking) await this.check(stage, (step % checkEvery) + 1);
      const done = report.steps === steps || (checking && this.outOfPatience(stage));
      const due = endOfEpoch && performance.now() - this.savedAt >= LEAST_MS_BETWEEN_CHECKPOINTS;
      if (stopping || done || due) await this.save(variables);
      if (stopping) hooks.signal?.throwIfAborted();
      // The first step starts workers and compiles kernels, so it says nothing of the rest.
      if (step === firstStep) warmAt = performance.now();
      const secondsPerStep = (performance.now() - warmAt) / 1000 / (step - firstStep);
      hooks.onProgress?.({
        ...{
          stage: stage.name,
          stageNumber,
          stages,
          epoch: report.epochs,
          epochs,
          step: report.steps,
          steps,
        },
        loss: smoothed,
        secondsLeft: step > firstStep ? secondsPerStep * (steps - report.steps) : undefined,
        validation: report.history.at(-1)?.validation,
      });
      if (done) return;
      askedAt = performance.now();
    }
  }

  private async check(stage: Stage, steps: number): Promise<void> {
    const report = this.state.reports.at(-1)!;
    const validation = await stage.check();
    report.history.push({ epoch: report.epochs, loss: this.state.lossSum / steps, validation });
    this.state.lossSum = 0;
    if (
      stage.recipe.patience &&
      validation &&
      bestOf(report.history) === report.history.length - 1
    ) {
      this.best = await readVariables(this.context.variables);
      report.keptEpoch = report.epochs;
    }
  }

  /** Batch-norm statistics are among the variables, and gain the most: each batch jolts them. */
  private async addToMean(done: number, steps: number): Promise<void> {
    const gap = Math.ceil(steps / 5 / SNAPSHOTS);
    const [total, toCome] = [Math.ceil(steps / 5 / gap), (steps - done) / gap];
    if (!Number.isInteger(toCome) || toCome >= total) return;
    for (const [name, values] of await readVariables(this.context.variables)) {
      const mean = this.best.get(name) ?? values;
      for (let i = 0; i < mean.length; i++) mean[i] += (values[i] - mean[i]) / (total - toCome);
      this.best.set(name, mean);
    }
  }

  private outOfPatience({ recipe: { patience } }: Stage): boolean {
    const { history } = this.state.reports.at(-1)!;
    return (
      patience !== undefined &&
      this.best.size > 0 &&
      history.length - 1 - bestOf(history) >= patience
    );
  }

  private async save(variables: Map<string, Variable>): Promise<void> {
    if (!this.hooks.onCheckpoint) return;
    const tensors = await readVariables(variables);
    for (const [name, values] of this.best) tensors.set(BEST + name, values);
    await this.hooks.onCheckpoint(encodeCheckpoint({ ...this.state, tensors }));
    this.savedAt = performance.now();
  }

  private async letOthersRun(): Promise<void> {
    // Node's setImmediate costs microseconds. A page's timer costs milliseconds.
    if (typeof setImmediate === 'function') return new Promise((resume) => setImmediate(resume));
    if (performance.now() - this.yieldedAt < MOST_MS_WITHOUT_YIELDING) return;
    await new Promise((resume) => setTimeout(resume));
    this.yieldedAt = performance.now();
  }
}

async function readLoss(loss: Scalar): Promise<number> {
  try {
    return (await loss.data())[0];
  } finally {
    loss.dispose();
  }
}
