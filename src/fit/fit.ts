/** Fits a model to the training side of the data, on the current backend. */
import { InputError } from '../errors.js';
import { buildBackbone } from '../model/backbones/index.js';
import type { ModelFile } from '../model/file.js';
import type { Backbone } from '../model/graph.js';
import { overlay, parseOptions, pickOptions, withDefaults } from '../options/check.js';
import { checkFeeds } from './batches.js';
import { Context, type TrainingData, type Settings } from './context.js';
import { fingerprintOf } from './fingerprint.js';
import { Loop } from './loop.js';
import type { LoopHooks, StageReport } from './progress.js';
import type { Method, Pipeline } from './method.js';
import { METHODS, pretrainingMethod } from './methods/index.js';
import { Network, readVariables, type Weights } from './network.js';
import { DEFAULT_MODEL, FIT_OPTIONS, MACHINE_OPTIONS, type FitOptions } from './options.js';
import { viewOf } from './policies.js';
import { pretrainingStage } from './pretext.js';
import { DEFAULT_RECIPE, LEARNING_RATES, RECIPE_OPTIONS } from './recipe.js';
import { inferAll } from './tensors.js';

export interface FitRequest extends LoopHooks {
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
}

export function methodOf({ method = FIT_OPTIONS.method.fallback }: FitOptions): Method {
  return METHODS[method];
}

export function modelNameOf(options: FitOptions): string {
  return options.model ?? methodOf(options).model ?? DEFAULT_MODEL;
}

/** Where the defaults are filled in. Configs and checkpoints hold only the options that were given. */
function settingsOf(
  { labelled }: TrainingData,
  options: FitOptions,
  { encoder }: FitRequest,
): Settings {
  const pretrained = encoder !== undefined || methodOf(options).pretext !== undefined;
  if (options.freeze && !pretrained) {
    throw new InputError(
      'Only a pre-trained encoder can be frozen. Give --from, or a method that pre-trains.',
    );
  }
  const input = { time: labelled.length, channels: labelled.channels.length };
  const filled = withDefaults(FIT_OPTIONS, options);
  const { seed, labelSmoothing, balance, freeze, hiddenUnits } = filled;
  const learningRate = LEARNING_RATES[freeze ? 'frozen' : pretrained ? 'fineTuned' : 'fresh'];
  return {
    backbone: encoder?.backbone ?? buildBackbone(modelNameOf(options), input, options.modelOptions),
    start: encoder?.weights,
    augment: viewOf(filled.augment),
    givenAugment: options.augment,
    recipe: overlay(DEFAULT_RECIPE, { learningRate }, pickOptions(RECIPE_OPTIONS, options)),
    pretraining: options.pretraining ?? {},
    seed,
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
  const methodOptions = parseOptions(
    `The method ${options.method ?? FIT_OPTIONS.method.fallback}`,
    methodOf(options).options,
    options.methodOptions ?? {},
  );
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
    const { channels, rateHz, length: window, hop, classes } = data.labelled;
    const preprocessing = {
      channels,
      rateHz,
      filter: data.filter,
      window,
      hop,
      scaling: data.scaling,
    };
    const name = request.encoder ? 'pre-trained' : modelNameOf(options);
    return { name, model: { classes, preprocessing, ...(await pipeline.result()) }, stages };
  } finally {
    context.dispose();
  }
}

export function fitClassifier(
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

/** The last layer of a model for each window, on the current backend. */
export async function runModel(
  { graph, weights, preprocessing }: ModelFile,
  windows: TrainingData['labelled'],
): Promise<Float32Array> {
  const network = new Network(graph, weights);
  try {
    return await inferAll(windows, preprocessing.scaling, DEFAULT_RECIPE.batchSize, (x) =>
      network.run(x),
    );
  } finally {
    network.dispose();
  }
}
