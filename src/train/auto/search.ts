/**
 * `auto` turns one plan into another. It compares a few changes with the plan, on subjects held out of the training side, for as long
 * as the budget allows. The plan stands unless a change beats it beyond the noise. It is given no test windows.
 */
import { joinArrays } from '../../data/rows.js';
import { likeliestClasses, scoreOf } from '../../evaluate/score.js';
import type { TrainingData } from '../../fit/context.js';
import type { FitRequest } from '../../fit/fit-network.js';
import { secondsOf } from '../../plan/options.js';
import type { Plan } from '../../plan/plan.js';
import { revised } from '../../plan/resolve.js';
import type { Candidate, Search } from '../metrics.js';
import type { Request } from '../../plan/request.js';
import { changesFor, type Change } from './candidates.js';
import { compare, foldsOf, predictedShares, type Answers, type Fold } from './judge.js';
import { runTrial, secondsPerStep, stepsOfRun, TIMED_STEPS, trialOf } from './trial.js';

/** Of the budget: where the final run should end, leaving time to score it. */
const FINAL_SHARE = 0.9;
/** A smaller gain in macro F1 is not worth leaving the default for, however sure it is. */
const LEAST_GAIN = 0.005;
/** What the final run takes beside its network's steps, in trials on one fold. */
const FINAL_TRIALS = 4;

export interface SearchHooks {
  /** `performance.now()` when the budget started. */
  began: number;
  signal?: AbortSignal;
  onCandidate?: (candidate: Candidate) => void;
}

interface Tried {
  plan: Plan;
  stage: string;
  gain: number;
  /** For one fold, without the steps of a network. */
  seconds: number;
}

/** The backend must have been started. */
export class Searcher {
  private readonly folds: Fold[];
  private readonly request: FitRequest;
  private readonly candidates: Candidate[] = [];
  private readonly usual: Answers[] = [];
  private best: Tried;
  private stepSeconds = 0;
  /** For one fold, without the steps of a network: of the default, and of the slowest trial of each stage. */
  private readonly foldSeconds: Record<string, number> = { start: 0 };

  constructor(
    private readonly plan: Plan,
    private readonly data: TrainingData,
    private readonly hooks: SearchHooks,
  ) {
    this.folds = foldsOf(data.training, plan.seed);
    this.request = { threads: plan.threads, signal: hooks.signal };
    this.best = { plan, stage: 'start', gain: LEAST_GAIN, seconds: 0 };
  }

  async run(): Promise<{ plan: Plan; search: Search }> {
    this.stepSeconds = await secondsPerStep(this.data, this.plan, this.request);
    const changes = changesFor(this.data, this.plan);
    if (this.folds.length > 0 && changes.length > 0 && this.secondsToSpare() > 0) {
      await this.tryDefault();
      for (const change of changes) await this.tryChange(change);
    }
    const plan = revised(this.best.plan, 'search', {
      method: this.best.plan.method,
      ...this.shortened(),
    });
    const winner = { ...plan.request };
    delete winner.budget;
    return { plan, search: { candidates: this.candidates, winner } };
  }

  private networkSeconds(...plans: Plan[]): number {
    const steps = plans.map((plan) => stepsOfRun(this.data, plan));
    return (
      this.stepSeconds * steps.reduce((sum, { before, classifier }) => sum + before + classifier, 0)
    );
  }

  /** What would be left of the budget after a final run of the best plan so far. */
  private secondsToSpare(): number {
    const { plan, seconds } = this.best;
    const final =
      this.networkSeconds(plan) + (FINAL_TRIALS - 1) * this.foldSeconds.start + 2 * seconds;
    return (
      FINAL_SHARE * secondsOf(plan.budget) - (performance.now() - this.hooks.began) / 1000 - final
    );
  }

  /** Where even the final run does not fit, its classifier takes as many steps as there is time for. */
  private shortened(): Request {
    const short = -this.secondsToSpare();
    const { steps, epochs } = this.plan.request;
    if (short <= 0 || this.stepSeconds === 0 || (steps ?? epochs)) return {};
    const left = stepsOfRun(this.data, this.best.plan).classifier - short / this.stepSeconds;
    return { steps: Math.max(TIMED_STEPS, Math.floor(left)) };
  }

  private async tryDefault(): Promise<void> {
    const [began, trial] = [performance.now(), trialOf(this.plan)];
    for (const fold of this.folds) this.usual.push(await runTrial(fold, trial, this.request));
    const seconds = this.report('start', 'the default recipe', this.usual, began);
    this.best.seconds = this.foldSeconds.start = Math.max(0, seconds - this.networkSeconds(trial));
  }

  private async tryChange(change: Change): Promise<void> {
    const { stage, description, options, errors, needsNetwork } = change;
    const shares = predictedShares(this.usual, this.data.training.classes.length) ?? [];
    if (change.needsBackground && !shares.some((share) => share > 1 / 2)) return;
    // A change to the recipe is small beside what self-training has gained, and was not tried with it.
    if (this.best.stage === 'method' && stage !== 'method') return;
    const plan = revised(this.plan, 'search', options);
    const trials = (needsNetwork ? [plan, this.plan] : [plan]).map((one) =>
      trialOf(one, needsNetwork),
    );
    const slowest = Math.max(this.foldSeconds.start, this.foldSeconds[stage] ?? 0);
    const foldCost = trials.length * slowest + this.networkSeconds(...trials);
    // Steps before the classifier's cannot be cut short later.
    const fixedCost = stepsOfRun(this.data, plan).before * this.stepSeconds;
    if (this.folds.length * foldCost + fixedCost > this.secondsToSpare()) return;

    const began = performance.now();
    const answers: Answers[][] = trials.map(() => []);
    const [own, usual = this.usual] = answers;
    let result = { gain: 0, error: Infinity };
    for (const fold of this.folds) {
      for (const [side, trial] of trials.entries())
        answers[side].push(await runTrial(fold, trial, this.request));
      result = compare(this.folds.slice(0, own.length), own, usual);
      // A change that must win clearly will not, once it is behind.
      if (result.gain < (errors - 2) * result.error) break;
    }
    const { gain, error } = result;
    const taken = this.report(stage, description, own, began, result);
    const seconds = Math.max(0, taken - this.networkSeconds(...trials)) / trials.length;
    this.foldSeconds[stage] = Math.max(slowest, seconds);
    if (own.length === this.folds.length && gain > Math.max(this.best.gain, errors * error))
      this.best = { plan, stage, gain, seconds };
  }

  /** Gives the seconds that one fold took. */
  private report(
    stage: string,
    description: string,
    answers: readonly Answers[],
    began: number,
    result?: { gain: number; error: number },
  ): number {
    const { classes } = this.data.training;
    const truth = joinArrays(answers.map((_, fold) => this.folds[fold].held.labels));
    const predicted = likeliestClasses(joinArrays(answers.map(({ held }) => held)), classes.length);
    const { accuracy, macroF1 } = scoreOf(truth, predicted, classes);
    const seconds = (performance.now() - began) / 1000;
    const candidate = {
      ...{ stage, description, accuracy, macroF1, seconds, folds: answers.length },
      ...(result && { gain: result.gain }),
      ...(result && Number.isFinite(result.error) && { gainError: result.error }),
    };
    this.candidates.push(candidate);
    this.hooks.onCandidate?.(candidate);
    return seconds / answers.length;
  }
}
