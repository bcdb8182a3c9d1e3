/**
 * `auto`: compares a few changes with the default, on subjects held out of the training side, for as long
 * as the budget allows. The default stands unless a change beats it beyond the noise. It is given no test windows.
 */
import { joinArrays } from '../../data/rows.js';
import { likeliestClasses, scoreOf } from '../../evaluate/score.js';
import type { TrainingData } from '../../fit/context.js';
import type { FitRequest } from '../../fit/fit-network.js';
import type { FitOptions } from '../../plan/fit-options.js';
import { fitOptionsOf, type Config } from '../../plan/request.js';
import type { Candidate, Search } from '../metrics.js';
import { secondsOf, TRAIN_OPTIONS } from '../../plan/options.js';
import { changesFor, type Change } from './candidates.js';
import { compare, foldsOf, predictedShares, type Answers, type Fold } from './judge.js';
import {
  PROBE_STEPS,
  runTrial,
  secondsPerStep,
  STEPS_TO_TRY_PRETRAINING,
  stepsOfRun,
} from './trial.js';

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
  change: Change;
  gain: number;
  /** For one fold, without the steps of a network. */
  seconds: number;
}

class Searcher {
  private readonly folds: Fold[];
  /** What the user fixed. With nothing else, it is the default. */
  private readonly given: FitOptions;
  private readonly request: FitRequest;
  private readonly candidates: Candidate[] = [];
  private readonly winners: Tried[] = [];
  private readonly usual: Answers[] = [];
  private stepSeconds = 0;
  /** For one fold: of the default, and of the slowest trial of each stage. */
  private readonly foldSeconds = {
    start: 0,
    method: 0,
    'pre-training': 0,
    augmentation: 0,
    model: 0,
  };

  constructor(
    private readonly config: Config,
    private readonly data: TrainingData,
    private readonly hooks: SearchHooks,
  ) {
    this.folds = foldsOf(data.training, config.seed ?? 0);
    this.given = fitOptionsOf(config);
    this.request = { workers: 0, threads: config.threads, signal: hooks.signal };
  }

  async run(): Promise<Search> {
    this.stepSeconds = await secondsPerStep(this.data, this.given, this.request);
    const changes = changesFor(this.data, this.given);
    if (this.folds.length > 0 && changes.length > 0 && this.secondsToSpare({}) > 0) {
      await this.tryDefault();
      for (const change of changes) await this.tryChange(change);
    }
    const best = this.best();
    const winner = {
      method: 'supervised',
      ...this.config,
      ...best?.change.options,
      ...this.shortened(best),
    } as Config;
    delete winner.budget;
    return { candidates: this.candidates, winner };
  }

  private best(): Tried | undefined {
    return this.winners.toSorted((a, b) => b.gain - a.gain)[0];
  }

  /** What would be left of the budget after a final run with these options. */
  private secondsToSpare(options: FitOptions, foldSeconds = this.foldSeconds.start): number {
    const steps = stepsOfRun(this.data, { ...this.given, ...options });
    const final =
      steps * this.stepSeconds + (FINAL_TRIALS - 1) * this.foldSeconds.start + 2 * foldSeconds;
    const budget = secondsOf(this.config.budget ?? TRAIN_OPTIONS.budget.fallback);
    return FINAL_SHARE * budget - (performance.now() - this.hooks.began) / 1000 - final;
  }

  /** Where even the final run does not fit, its network takes as many steps as there is time for. */
  private shortened(best: Tried | undefined): FitOptions {
    const options = best?.change.options ?? {};
    const short = -this.secondsToSpare(options, best?.seconds);
    if (short <= 0 || this.stepSeconds === 0 || (this.given.steps ?? this.given.epochs)) return {};
    // It was tried only because there was time, and most of its steps are not the classifier's.
    if (best?.change.stage === 'pre-training') return {};
    const steps = stepsOfRun(this.data, { ...this.given, ...options }) - short / this.stepSeconds;
    return { steps: Math.max(PROBE_STEPS, Math.floor(steps)) };
  }

  private async tryDefault(): Promise<void> {
    const began = performance.now();
    for (const fold of this.folds) this.usual.push(await runTrial(fold, this.given, this.request));
    this.foldSeconds.start = this.report('start', 'the default recipe', this.usual, began);
  }

  private async tryChange(change: Change): Promise<void> {
    const { stage, description, options, errors } = change;
    const shares = predictedShares(this.usual, this.data.training.classes.length) ?? [];
    if (change.needsBackground && !shares.some((share) => share > 1 / 2)) return;
    const best = this.best();
    // A change to the recipe is small beside what self-training has gained, and was not tried with it.
    if (best?.change.stage === 'method' && stage !== 'method') return;
    const pretrains = stage === 'pre-training';
    const foldCost = pretrains
      ? 2 * this.foldSeconds.start + STEPS_TO_TRY_PRETRAINING * this.stepSeconds
      : Math.max(this.foldSeconds.start, this.foldSeconds[stage]);
    const spare = pretrains
      ? this.secondsToSpare(options)
      : this.secondsToSpare(best?.change.options ?? {}, best?.seconds);
    if (this.folds.length * foldCost > spare) return;

    const began = performance.now();
    const answers: Answers[] = [];
    // Pre-training changes only the network, so both sides are tried with theirs.
    const usual = pretrains ? [] : this.usual;
    let result = { gain: 0, error: Infinity };
    for (const fold of this.folds) {
      answers.push(await runTrial(fold, { ...this.given, ...options }, this.request, pretrains));
      if (pretrains) usual.push(await runTrial(fold, this.given, this.request, true));
      result = compare(this.folds.slice(0, answers.length), answers, usual);
      // A change that must win clearly will not, once it is behind.
      if (result.gain < (errors - 2) * result.error) break;
    }
    const { gain, error } = result;
    const complete = answers.length === this.folds.length;
    const seconds = this.report(stage, description, answers, began, result);
    this.foldSeconds[stage] = Math.max(this.foldSeconds[stage], seconds);
    if (complete && gain > Math.max(LEAST_GAIN, errors * error))
      this.winners.push({ change, gain, seconds: pretrains ? this.foldSeconds.start : seconds });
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

export function searchRecipe(
  config: Config,
  data: TrainingData,
  hooks: SearchHooks,
): Promise<Search> {
  return new Searcher(config, data, hooks).run();
}
