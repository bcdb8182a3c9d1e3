/**
 * `auto`: finds a recipe within a time budget. Starting from the default, it tries one change at a time
 * in short runs, keeps those that win on held-out training subjects, and spends the time that is left
 * on the size of the final run. It is given no test windows.
 */
import { selectWindows, type WindowSet } from '../../data/window-set.js';
import { InputError } from '../../errors.js';
import { scoreOf } from '../../evaluate/score.js';
import { buildBackbone } from '../../model/backbones/index.js';
import { countFlops } from '../../model/cost.js';
import { triadsOf } from '../../signal/channels.js';
import { stepsFor } from '../../train/batches.js';
import { CLASSIFIER_LENGTH } from '../../train/classifier.js';
import type { Material } from '../../train/context.js';
import { fitClassifier, modelNameOf } from '../../train/fit.js';
import { STUDENT_LENGTH } from '../../train/methods/self-training.js';
import type { FitOptions } from '../../train/options.js';
import { DEFAULT_RECIPE } from '../../train/recipe.js';
import { overlay } from '../../train/schema.js';
import { fitOptionsOf, secondsOf, type Settled } from '../config.js';
import { predictSide, type Candidate, type Search } from '../metrics.js';
import { foldsOf, groupAccuracies, hasFewLabels, wins, type Fold } from './judge.js';
import { costOf, MOVES, optionsOf, SMALLEST, START, type Choices, type Move } from './moves.js';

const DEFAULT_BUDGET = '5m';

/** Of the budget: where the search stops, and where the final run should end, leaving time to score it. */
const SEARCH_SHARE = 0.45;
const FINAL_SHARE = 0.88;

/** A trial is this share of a full run, and no shorter than these steps. Shorter ones rank recipes badly. */
const TRIAL_SHARE = 1 / 5;
const LEAST_TRIAL_STEPS = 150;
const PROBE_STEPS = 12;

/** Largest first. Each member adds its size to the model, so five is the most. */
const SIZES = [5, 4, 3, 2, 1];

export interface SearchRequest {
  split: Fold;
  materialOf: (fold: Fold) => Material;
  /** `performance.now()` when the budget started. */
  began: number;
  signal?: AbortSignal;
  resume?: Uint8Array;
  onCandidate?: (candidate: Candidate) => void;
}

class Searcher {
  private readonly data: Material;
  private readonly folds: Fold[];
  /** What the user fixed. */
  private readonly given: FitOptions;
  private readonly candidates: Candidate[] = [];
  /** For one step of the starting network, as last measured. */
  private stepSeconds = 0;

  constructor(
    private readonly config: Settled,
    private readonly request: SearchRequest,
  ) {
    this.data = request.materialOf(request.split);
    this.folds = foldsOf(request.split, this.data, config);
    this.given = fitOptionsOf(config);
  }

  async run(): Promise<Search> {
    await this.probe();
    let best = START;
    const moves = MOVES.filter((move) => this.applies(move));
    let holder =
      moves.length > 0 &&
      this.affordable(best, 2) &&
      (await this.trial(best, 'start', 'the default recipe'));
    for (const move of moves) {
      const challenger = { ...best, ...move.change(best) };
      const scores =
        holder &&
        this.affordable(challenger, 1) &&
        (await this.trial(challenger, move.stage, move.description));
      // A favoured change that there is no time to try is taken on trust.
      if (scores && holder ? wins(scores, holder, move.favoured) : move.favoured) {
        [best, holder] = [challenger, scores];
      }
    }
    const winner = overlay<Settled>(
      {},
      { ...this.config, ...this.finalOptions(best), budget: undefined },
    );
    return { candidates: this.candidates, winner };
  }

  private applies({ stage, coarse, needsUnlabelled, change }: Move): boolean {
    const { given, data } = this;
    const changed = { ...START, ...change(START) };
    const obstacles = [
      stage === 'augmentation' && given.augment !== undefined,
      stage === 'network' && (given.model || given.modelOptions),
      needsUnlabelled && data.unlabelled.starts.length < data.labelled.starts.length,
      !coarse && hasFewLabels(data),
      changed.turn !== START.turn && triadsOf(data.labelled.channels).length === 0,
      changed.method === 'cos' && given.augment === 'none',
      ['ensemble', 'self-training'].includes(changed.method) && given.hiddenUnits,
      this.flopsOf(changed) === undefined,
    ];
    return !obstacles.some(Boolean);
  }

  /** Trials are scored once, at their end, so their loop has nothing to check. */
  private get noWindows(): WindowSet {
    return selectWindows(this.request.split.validation, []);
  }

  private optionsOf(choices: Choices, size: number): FitOptions {
    const average = this.given.patience === undefined;
    return overlay({ ...optionsOf(choices, size), average }, this.given);
  }

  /** Nothing where the window is too short for the network. */
  private flopsOf(choices: Choices): number | undefined {
    const options = this.optionsOf(choices, SMALLEST);
    const { length: time, channels } = this.data.labelled;
    try {
      return countFlops(
        buildBackbone(
          modelNameOf(options),
          { time, channels: channels.length },
          options.modelOptions,
        ),
      );
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** In steps of the starting network, for each step that a stage is given. */
  private workOf(choices: Choices, size: number): number {
    return costOf(choices, size) * Math.max(1, this.flopsOf(choices)! / this.flopsOf(START)!);
  }

  private secondsUntil(share: number): number {
    return (
      share * secondsOf(this.config.budget ?? DEFAULT_BUDGET) -
      (performance.now() - this.request.began) / 1000
    );
  }

  /** The steps of the longest stage of a full run. */
  private fullSteps({ method }: Choices): number {
    const recipe = overlay(DEFAULT_RECIPE, {
      epochs: this.given.epochs,
      steps: this.given.steps,
      batchSize: this.given.batchSize,
    });
    const [windows, length] =
      method === 'self-training'
        ? [this.data.training, STUDENT_LENGTH]
        : [this.data.labelled, CLASSIFIER_LENGTH];
    return stepsFor(windows.starts.length, recipe, length);
  }

  private get trialSteps(): number {
    const full = this.fullSteps(START);
    return Math.min(full, Math.max(LEAST_TRIAL_STEPS, Math.round(TRIAL_SHARE * full)));
  }

  private affordable(choices: Choices, trials: number): boolean {
    const steps = trials * this.folds.length * this.trialSteps * this.workOf(choices, SMALLEST);
    return steps > 0 && steps * this.stepSeconds < this.secondsUntil(SEARCH_SHARE);
  }

  /** Times a few steps. The first ones compile kernels, and do not count. */
  private async probe(): Promise<void> {
    const times: number[] = [];
    const data = this.request.materialOf({ ...this.request.split, validation: this.noWindows });
    const options = { ...this.optionsOf(START, SMALLEST), steps: PROBE_STEPS };
    await fitClassifier(data, options, {
      workers: 0,
      signal: this.request.signal,
      onProgress: () => times.push(performance.now()),
    });
    this.stepSeconds =
      (times[PROBE_STEPS - 1] - times[PROBE_STEPS / 2 - 1]) / 1000 / (PROBE_STEPS / 2);
  }

  /** Gives the accuracy of each group of held-out windows. */
  private async trial(choices: Choices, stage: string, description: string): Promise<number[]> {
    const began = performance.now();
    const options = {
      ...this.optionsOf(choices, SMALLEST),
      steps: this.trialSteps,
      patience: undefined,
    };
    const [groups, truth, predicted]: number[][][] = [[], [], []];
    let trainingSeconds = 0;
    for (const { train, validation } of this.folds) {
      const data = this.request.materialOf({ train, validation: this.noWindows });
      const { model, stages } = await fitClassifier(data, options, {
        workers: 0,
        signal: this.request.signal,
      });
      const labels = await predictSide(model, validation);
      trainingSeconds += stages.reduce((sum, { seconds }) => sum + seconds, 0);
      groups.push(groupAccuracies(validation, labels));
      truth.push([...validation.labels]);
      predicted.push([...labels]);
    }
    this.stepSeconds =
      trainingSeconds / (this.folds.length * this.trialSteps * this.workOf(choices, SMALLEST));
    const { accuracy, macroF1 } = scoreOf(
      truth.flat(),
      predicted.flat(),
      this.request.split.train.classes,
    );
    const candidate = {
      stage,
      description,
      accuracy,
      macroF1,
      seconds: (performance.now() - began) / 1000,
    };
    this.candidates.push(candidate);
    this.request.onCandidate?.(candidate);
    return groups.flat();
  }

  /** The largest size that fits. Where none does, one network, for as many steps as there is time for. */
  private finalOptions(best: Choices): FitOptions {
    const steps = Math.max(0, this.secondsUntil(FINAL_SHARE)) / this.stepSeconds;
    const size = SIZES.find((size) => this.workOf(best, size) * this.fullSteps(best) <= steps);
    if (size) return this.optionsOf(best, size);
    const plain: Choices = { ...best, method: 'supervised' };
    const affordable = Math.max(PROBE_STEPS, Math.floor(steps / this.workOf(plain, SMALLEST)));
    const shortened = affordable < this.fullSteps(plain) && this.given.epochs === undefined;
    return { ...(shortened && { steps: affordable }), ...this.optionsOf(plain, SMALLEST) };
  }
}

export function searchRecipe(config: Settled, request: SearchRequest): Promise<Search> {
  const unused = (['methodOptions', 'pretraining', 'pool', 'freeze'] as const).find(
    (name) => config[name] !== undefined,
  );
  if (unused) throw new InputError(`auto chooses the method itself, so it takes no "${unused}".`);
  if (request.resume) {
    throw new InputError(
      'A checkpoint of auto belongs to its winner. Resume with the options in search.winner, which onStart is given.',
    );
  }
  return new Searcher(config, request).run();
}
