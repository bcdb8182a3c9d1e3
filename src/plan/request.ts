/**
 * A run as data. A `TrainConfig` is what a caller writes, and once checked it is a `Request`. Neither
 * holds a default: an option that was not given is absent.
 */
import { overlay, type Checked, type Given } from '../options/check.js';
import { TRAIN_OPTIONS } from './options.js';

export type TrainConfig = Given<typeof TRAIN_OPTIONS>;

export type Request = Checked<typeof TRAIN_OPTIONS>;

/** `steps` overrides `epochs`, so an older one must not outlive a newer `epochs`. */
function overlayRecipe<Value extends Pick<Request, 'epochs' | 'steps'>>(
  base: Value,
  over?: Value,
): Value {
  const merged = overlay(base, over);
  if (over?.epochs && over.steps === undefined) delete merged.steps;
  return merged;
}

/** Each group of options, and the option that says whose they are. */
const GROUPS = [['methodOptions', 'method'], ['modelOptions', 'model'], ['pretraining']] as const;

/** `over` replaces the options of `base` one by one, also within the groups of options. */
export function mergeConfigs<Options extends TrainConfig>(base: Options, over: Options): Options {
  const groups = GROUPS.map(([name, owner]) => {
    // The options of one method or model mean nothing to another.
    const replaced = owner && base[owner] && over[owner] && base[owner] !== over[owner];
    return {
      [name]: replaced || !base[name] ? over[name] : overlayRecipe<object>(base[name], over[name]),
    };
  });
  return overlay({}, Object.assign(overlayRecipe(base, over), ...groups) as object) as Options;
}
