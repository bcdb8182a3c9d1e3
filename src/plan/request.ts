/**
 * A run as data. A `TrainConfig` is what a caller writes. Checked, and with its preset filled in, it is
 * a `Request`. A `Config` is a request that names a method of the trainer's, so it repeats one model.
 * None of them holds a default: an option that was not given is absent.
 */
import { withReleasedDefaults } from '../fit/methods/released.js';
import { FIT_OPTIONS, type FitOptions } from './fit-options.js';
import { overlayRecipe } from '../fit/recipe.js';
import { checkOptions, overlay, pickOptions, type Checked, type Given } from '../options/check.js';
import { TRAIN_OPTIONS } from './options.js';
import { presetOf } from './presets.js';

export type TrainConfig = Given<typeof TRAIN_OPTIONS>;

export type Request = Checked<typeof TRAIN_OPTIONS>;

export type Config = Request & FitOptions;

/** `over` replaces the options of `base` one by one, also within the groups of options. */
export function mergeConfigs<Options extends TrainConfig>(base: Options, over: Options): Options {
  const merged = overlayRecipe(base, over);
  const group = (
    name: 'methodOptions' | 'modelOptions' | 'pretraining',
    owner?: 'method' | 'model',
  ): object => {
    // The options of one method or model mean nothing to another.
    const replaced = owner && base[owner] !== undefined && base[owner] !== merged[owner];
    return {
      [name]: replaced || !base[name] ? over[name] : overlayRecipe<object>(base[name], over[name]),
    };
  };
  return overlay(
    {},
    {
      ...merged,
      ...group('methodOptions', 'method'),
      ...group('modelOptions', 'model'),
      ...group('pretraining'),
    },
  ) as Options;
}

export function requestOf(options: unknown): Request {
  const given = checkOptions('Training', TRAIN_OPTIONS, options);
  if (!given.preset) return given;
  const request = mergeConfigs<Request>(presetOf(given.preset, given.defaults), given);
  // Today's defaults for a method are not the papers', so a preset also names those of version 1.
  return given.defaults === 1 ? request : withReleasedDefaults(request as Config);
}

export function fitOptionsOf(config: Config): FitOptions {
  return pickOptions(FIT_OPTIONS, config);
}
