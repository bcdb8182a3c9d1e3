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
import { CLASSIFIER_LENGTH } from '../../fit/classifier.js';
import type { TrainingData } from '../../fit/context.js';
import { fitClassifier, modelNameOf } from '../../fit/fit.js';
import type { FitOptions } from '../../fit/options.js';
import { overlay } from '../../options/check.js';
import { fitOptionsOf, type Config } from '../config.js';
import { predictSide, type Candidate, type Search } from '../metrics.js';
import { secondsOf, TRAIN_OPTIONS } from '../options.js';
import { classifierData } from '../prepare.js';
import { foldsOf, groupAccuracies, hasFewLabels, wins, type Fold } from './judge.js';
import { MOVES, optionsOf, START, type Choices, type Move } from './moves.js';
import { costOf, sizesOf } from './size.js';

/** Of the budget: where the search stops, and where the final run should end, leaving time to score it. */
const SEARCH_SHARE = 0.45;
const FINAL_SHARE = 0.88;

/** A trial is this share of a full run, and no shorter than these steps. Shorter ones rank recipes badly. */
const TRIAL_SHARE = 1 / 5;
const LEAST_TRIAL_STEPS = 150;
const PROBE_STEPS = 12;

/** Time that is left over makes the final run up to this many times as long. */
const MOST_LENGTHENING = 4;

export interface SearchHooks {
  /** `performance.now()` when the budget started. */
  began: number;
  signal?: AbortSignal;
  onCandidate?: (candidate: Candidate) => void;
}

interface SearchRequest extends SearchHooks {
  split: Fold;
  /** The filter that the windows have been through. */
  filter: TrainingData['filter'];
}

type Found = Search & { winner: Config };

class Searcher {
  private readonly data: TrainingData;
  private readonly folds: Fold[];
  /** What the user fixed. */
  private readonly given: FitOptions;
  private readonly candidates: Candidate[] = [];
  /** For one step of the starting network, as last measured. */
  private stepSeconds = 0;

  constructor(
    private readonly config: Config,
    private readonly request: SearchRequest,
  ) {
    this.data = this.dataOf(request.split);
    this.folds = foldsOf(request.split, this.data, config);
    this.given = fitOptionsOf(config);
  }

  async run(): Promise<Found> {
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
    const winner = overlay<Config>(
      {},
      { ...this.config, ...this.finalOptions(best), budget: undefined },
    );
    return { candidates: this.candidates, winner };
  }

  private dataOf(fold: Fold): TrainingData {
    return classifierData(fold, { filter: this.request.filter });
  }

  private applies({ stage, coarse, needsUnlabelled, change }: Move): boolean {
    const { given, data } = this;
    const changed = { ...START, ...change(START) };
    const obstacles = [
      stage === 'augmentation' && given.augment !== undefined,
      stage === 'network' && (given.model || given.modelOptions),
      needsUnlabelled && data.unlabelled.starts.length < data.labelled.starts.length,
      !coarse && hasFewLabels(data),
      changed.rotation !== START.rotation && triadsOf(data.labelled.channels).length === 0,
      changed.method === 'cos' && given.augment === 'none',
      ['ensemble', 'self-training'].includes(changed.method) && given.hiddenUnits,
      this.flopsOf(this.optionsOf(changed)) === undefined,
    ];
    return !obstacles.some(Boolean);
  }

  /** Trials are scored once, at their end, so their loop has nothing to check. */
  private get noWindows(): WindowSet {
    return selectWindows(this.request.split.validation, []);
  }

  private optionsOf(choices: Choices, size = sizesOf(choices.method).at(-1)): FitOptions {
    const average = this.given.patience === undefined;
    return overlay({ ...optionsOf(choices), methodOptions: size, average }, this.given);
  }

  /** Nothing where the window is too short for the network. */
  private flopsOf(options: FitOptions): number | undefined {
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

  /** In steps of the starting network. */
  private workOf(options: FitOptions, data = this.data): number {
    const slower = this.flopsOf(options)! / this.flopsOf(this.optionsOf(START))!;
    return costOf(data, options) * Math.max(1, slower);
  }

  private secondsUntil(share: number): number {
    return (
      share * secondsOf(this.config.budget ?? TRAIN_OPTIONS.budget.fallback) -
      (performance.now() - this.request.began) / 1000
    );
  }

  private trialOptions(choices: Choices): FitOptions {
    const full = costOf(this.data, this.optionsOf(START));
    const steps = Math.min(full, Math.max(LEAST_TRIAL_STEPS, Math.round(TRIAL_SHARE * full)));
    return { ...this.optionsOf(choices), steps, patience: undefined };
  }

  private affordable(choices: Choices, trials: number): boolean {
    const steps = trials * this.folds.length * this.workOf(this.trialOptions(choices));
    return steps > 0 && steps * this.stepSeconds < this.secondsUntil(SEARCH_SHARE);
  }

  /** Times a few steps. The first ones compile kernels, and do not count. */
  private async probe(): Promise<void> {
    const times: number[] = [];
    const data = this.dataOf({ ...this.request.split, validation: this.noWindows });
    const options = { ...this.optionsOf(START), steps: PROBE_STEPS };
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
    const options = this.trialOptions(choices);
    const [groups, truth, predicted]: number[][][] = [[], [], []];
    let [seconds, work] = [0, 0];
    for (const { train, validation } of this.folds) {
      const data = this.dataOf({ train, validation: this.noWindows });
      const start = performance.now();
      const { model } = await fitClassifier(data, options, {
        workers: 0,
        signal: this.request.signal,
      });
      seconds += (performance.now() - start) / 1000;
      work += this.workOf(options, data);
      const labels = await predictSide(model, validation);
      groups.push(groupAccuracies(validation, labels));
      truth.push([...validation.labels]);
      predicted.push([...labels]);
    }
    this.stepSeconds = seconds / work;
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
    const room = Math.max(0, this.secondsUntil(FINAL_SHARE)) / this.stepSeconds;
    const plain = this.optionsOf({ ...best, method: 'supervised' });
    const sized = sizesOf(best.method).map((size) => this.optionsOf(best, size));
    const fitting = [...sized, plain].find((options) => this.workOf(options) <= room);
    if (fitting) return this.lengthened(fitting, room);
    if (this.given.epochs !== undefined) return plain;
    const steps = Math.floor(room / this.workOf({ ...plain, steps: 1 }));
    return { steps: Math.max(PROBE_STEPS, steps), ...plain };
  }

  /** Small data gives a short default run, and gains from a longer one. With few labels it would overfit. */
  private lengthened(options: FitOptions, room: number): FitOptions {
    const fixed = options.steps ?? options.epochs;
    if (fixed || hasFewLabels(this.data) || options.method === 'self-training') return options;
    const usual = costOf(this.data, this.optionsOf(START));
    const affordable = Math.floor(room / this.workOf({ ...options, steps: 1 }));
    const steps = Math.min(affordable, MOST_LENGTHENING * usual, CLASSIFIER_LENGTH.mostSteps);
    return steps > usual ? { ...options, steps } : options;
  }
}

export function searchRecipe(config: Config, request: SearchRequest): Promise<Found> {
  return new Searcher(config, request).run();
}
