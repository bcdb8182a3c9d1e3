/** Fits a network to the training side of the data, on the current backend. */
import { invariantsFor } from '../classical/features.js';
import { HYBRID_NETWORK, isClassical, splitHybridOptions } from '../classical/recipes.js';
import type { SolverOptions } from '../classical/solver.js';
import { InputError } from '../errors.js';
import { buildBackbone } from '../model/backbones/index.js';
import type { ModelFile } from '../model/file.js';
import type { Backbone } from '../model/graph.js';
import { countInvariants } from '../model/layers/invariants.js';
import { overlay, parseOptions, pickOptions, withDefaults } from '../options/check.js';
import { checkFeeds, stepsFor } from './batches.js';
import { Context, preprocessingOf, type TrainingData, type Settings } from './context.js';
import { fingerprintOf } from './fingerprint.js';
import { Loop } from './loop.js';
import type { LoopHooks, StageReport } from './progress.js';
import type { Method, Pipeline } from './method.js';
import { METHODS, pretrainingMethod } from './methods/index.js';
import { withReleasedDefaults } from './methods/released.js';
import { augmentOf, modelNameFor } from './models.js';
import { readVariables, type Weights } from './network.js';
import { DEFAULT_NETWORK, FIT_OPTIONS, MACHINE_OPTIONS, type FitOptions } from '../plan/fit-options.js';
import { viewOf } from './policies.js';
import { pretrainingStage } from './pretext.js';
import { DEFAULT_RECIPE, LEARNING_RATES, RECIPE_OPTIONS } from './recipe.js';
import type { Length } from './stage.js';

const LENGTH: Length = { epochs: 20, leastSteps: 300, mostSteps: 3000 };
/** Beside the fixed features, a longer run gains little. */
const HYBRID_LENGTH: Length = { epochs: 30, leastSteps: 300, mostSteps: 1200 };

export interface FitRequest extends LoopHooks, SolverOptions {
  /** Fit the classifiers on fixed features once more at the end, with the validation windows too. */
  refit?: boolean;
  /** A pre-trained encoder that fits the windows. It takes the place of `model`. */
  encoder?: { backbone: Backbone; weights: Weights };
  /** The loader's workers. */
  workers?: number;
  /** Called once the options are known to be good, before the first step. */
  onReady?: () => void | Promise<void>;
}

export interface Fitted {
  /** Of the kind of model, for the metrics. */
  name: string;
  model: ModelFile;
  stages: StageReport[];
  /** Where `model` has learned from the validation windows: the one that had not. */
  beforeRefit?: ModelFile;
}

export function methodOf({ method = FIT_OPTIONS.method.fallback }: FitOptions): Method {
  return METHODS[method];
}

function asOfVersion(options: FitOptions): FitOptions {
  return options.defaults === 1 ? withReleasedDefaults(options) : options;
}

export function methodOptionsOf(options: FitOptions): Record<string, unknown> {
  const owner = `The method ${options.method ?? FIT_OPTIONS.method.fallback}`;
  return parseOptions(owner, methodOf(options).options, asOfVersion(options).methodOptions ?? {});
}

function modelNameOf(options: FitOptions): string {
  return modelNameFor(options, methodOf(options).model);
}

function lengthOf(options: FitOptions): Length {
  return modelNameOf(options) === 'hybrid' ? HYBRID_LENGTH : LENGTH;
}

/** The steps that a classifier takes on so many labelled windows. */
export function stepsOfClassifier(windows: number, options: FitOptions): number {
  return stepsFor(
    windows,
    overlay(DEFAULT_RECIPE, pickOptions(RECIPE_OPTIONS, options)),
    lengthOf(options),
  );
}

export function backboneOf(
  { labelled, training, scaling }: TrainingData,
  options: FitOptions,
): Backbone {
  const name = modelNameOf(options);
  const [time, channels] = [labelled.length, labelled.channels.length];
  if (name !== 'hybrid') return buildBackbone(name, { time, channels }, options.modelOptions);
  const invariants = invariantsFor(training, scaling, 'gravity');
  const network = buildBackbone(
    DEFAULT_NETWORK,
    { time, channels: channels + countInvariants(invariants?.vectors ?? []) },
    { ...HYBRID_NETWORK, ...splitHybridOptions(options.modelOptions).network },
  );
  const first = invariants ? [{ ...invariants, name: 'invariants' }] : [];
  return { ...network, input: [1, time, channels], layers: [...first, ...network.layers] };
}

/** Where the defaults are filled in. Configs and checkpoints hold only the options that were given. */
function settingsOf(data: TrainingData, given: FitOptions, { encoder }: FitRequest): Settings {
  const options = asOfVersion(given);
  const pretrained = encoder !== undefined || methodOf(options).pretext !== undefined;
  if ((options.freeze || options.probeSteps) && !pretrained) {
    throw new InputError(
      `Only a pre-trained encoder can be ${options.freeze ? 'frozen' : 'probed'}. Give --from, or a method that pre-trains.`,
    );
  }
  const filled = withDefaults(FIT_OPTIONS, options);
  const { seed, init, labelSmoothing, balance, freeze, hiddenUnits, defaults } = filled;
  const probeSteps = pretrained && !freeze ? filled.probeSteps : 0;
  const length = encoder ? LENGTH : lengthOf(options);
  const learningRate = LEARNING_RATES[freeze ? 'frozen' : pretrained ? 'fineTuned' : 'fresh'];
  return {
    backbone: encoder?.backbone ?? backboneOf(data, options),
    length: { ...length, leastSteps: length.leastSteps + probeSteps },
    probeSteps,
    defaults,
    start: encoder?.weights,
    augment: viewOf(augmentOf(encoder ? { ...options, model: DEFAULT_NETWORK } : options)),
    givenAugment: options.augment,
    recipe: overlay(DEFAULT_RECIPE, { learningRate }, pickOptions(RECIPE_OPTIONS, options)),
    pretraining: options.pretraining ?? {},
    seed,
    init,
    labelSmoothing,
    balance,
    freeze,
    hiddenUnits,
  };
}

async function run(
  data: TrainingData,
  options: FitOptions,
  request: FitRequest,
  pipelineOf: (context: Context, methodOptions: Record<string, unknown>) => Pipeline,
): Promise<Fitted> {
  const methodOptions = methodOptionsOf(options);
  const context = new Context(data, settingsOf(data, options, request));
  try {
    const pipeline = pipelineOf(context, methodOptions);
    if (pipeline.stages.some(({ recipe }) => recipe.average && recipe.patience)) {
      throw new InputError('Give --average or --patience, not both.');
    }
    const checkpointed = request.resume ?? request.onCheckpoint;
    const fingerprint = checkpointed ? fingerprintOf(data, options, request.encoder?.weights) : '';
    const { workers = MACHINE_OPTIONS.workers.fallback } = request;
    const loop = new Loop(context, { fingerprint, workers }, request);
    await checkFeeds(pipeline.stages, data.scaling);
    await request.onReady?.();
    const stages = await loop.runStages(pipeline.stages);
    const [{ classes }, preprocessing] = [data.labelled, preprocessingOf(data)];
    const name = request.encoder ? 'pre-trained' : modelNameOf(options);
    return { name, model: { classes, preprocessing, ...(await pipeline.result()) }, stages };
  } finally {
    context.dispose();
  }
}

export function fitNetwork(
  data: TrainingData,
  options: FitOptions,
  request: FitRequest,
): Promise<Fitted> {
  return run(data, options, request, (context, methodOptions) =>
    methodOf(options).pipeline(context, methodOptions),
  );
}

/** Runs only a method's pre-training. The model has no classes. */
export function fitEncoder(
  data: TrainingData,
  options: FitOptions,
  request: FitRequest,
): Promise<Fitted> {
  const method = METHODS[
    pretrainingMethod(options.method ?? FIT_OPTIONS.method.fallback)
  ] as Method;
  if (isClassical(options.model))
    throw new InputError(
      `Only a network can be pre-trained alone. Give another --model than ${options.model}.`,
    );
  return run(data, options, request, (context, methodOptions) => {
    const encoder = context.encoder();
    const { input, layers, taps } = context.settings.backbone;
    return {
      stages: [
        pretrainingStage(
          context,
          encoder.trainable,
          method.pretext!(context, encoder, methodOptions),
        ),
      ],
      result: async () => ({
        graph: { input, layers },
        taps,
        classes: [],
        weights: await readVariables(encoder.variables),
      }),
    };
  });
}
