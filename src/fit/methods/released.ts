/**
 * The defaults of version 1 that have since changed. They follow the papers, so the presets have them too.
 * Nothing here loads TensorFlow.js.
 */
import { overlay } from '../../options/check.js';
import type { FitOptions } from '../../plan/fit-options.js';
import type { MethodName } from '../../plan/methods.js';

/** Qian et al.'s. */
export const EIGHT_TASKS = [
  'jitter',
  'scale',
  'rotate',
  'crop',
  'permute',
  'timeWarp',
  'magnitudeWarp',
  'permute,timeWarp',
];

const ONE_WINDOW = { raw: true, neighbourSeconds: 0, perSubject: 1 };

const RELEASED: Partial<Record<MethodName, FitOptions>> = {
  'deep-supervision': { methodOptions: { alpha: 1 } },
  cos: { methodOptions: ONE_WINDOW },
  'dar-ffe': { methodOptions: { raw: true } },
  simclr: {
    methodOptions: { ...ONE_WINDOW, temperature: 0.1, projection: [256, 128, 50] },
    pretraining: { batchSize: 128 },
  },
  moco: {
    methodOptions: { ...ONE_WINDOW, temperature: 0.07, projection: [256, 128] },
    pretraining: { batchSize: 128 },
  },
  multitask: {
    methodOptions: { raw: true, perSubject: 1, tasks: EIGHT_TASKS },
    pretraining: { batchSize: 16 },
  },
  cpc: { methodOptions: ONE_WINDOW, pretraining: { learningRate: 1e-3 } },
};

/** Fills in what the options leave out. */
export function withReleasedDefaults<Options extends FitOptions>(options: Options): Options {
  const { methodOptions, pretraining } = (options.method && RELEASED[options.method]) ?? {};
  return overlay<Options>(options, {
    probeSteps: options.probeSteps ?? 0,
    methodOptions: methodOptions && overlay(methodOptions, options.methodOptions),
    pretraining: pretraining && overlay(pretraining, options.pretraining),
  } as Options);
}
