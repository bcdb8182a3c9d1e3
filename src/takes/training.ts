/** What a run on takes adds once the split is made: a background class, and the windows of a stream. */
import { splitHybridOptions } from '../classical/recipes.js';
import { classNamed } from '../data/occurrences.js';
import type { Split } from '../data/split.js';
import { stillClasses, withStreamWindows } from './invented-stream.js';
import type { WindowSet } from '../data/window-set.js';
import { modelNameFor, takesAnyModel } from '../fit/models.js';
import type { FitOptions } from '../plan/fit-options.js';

const INVENTED_BACKGROUND = 'background';

/**
 * A class that keeps still is the background, and otherwise one is invented. With several still
 * classes, such as postures, stillness means something, and there is none.
 */
export function backgroundOfTakes(train: WindowSet): string | undefined {
  const still = stillClasses(train);
  if (still.length > 1) return undefined;
  return (
    still[0] ?? train.classes[classNamed(train.classes, INVENTED_BACKGROUND)] ?? INVENTED_BACKGROUND
  );
}

/** The fixed features say little of the order of a movement's parts, which is what tells gestures apart. */
const GAINS_FOR_TAKES = { ridge: 1.5, forest: 0.2 };

/** A take fills its window, so there is nothing beyond it for a change of speed to read. */
const AUGMENT_FOR_TAKES = 'crop,rotate(maxDegrees=30),scale';

/** The hybrid leans on its network, unless the user has weighed its parts. */
export function optionsForTakes(options: FitOptions): FitOptions {
  const isWeighed = Object.keys(splitHybridOptions(options.modelOptions).own).length > 0;
  if (modelNameFor(options) !== 'hybrid') return options;
  return {
    ...options,
    // Other methods would take it for the user's choice of views.
    ...(takesAnyModel(options) && { augment: options.augment ?? AUGMENT_FOR_TAKES }),
    ...(!isWeighed && { modelOptions: { ...options.modelOptions, ...GAINS_FOR_TAKES } }),
  };
}

export function withClass(split: Split, name: string): Split {
  const { train, validation, test } = split;
  if (train.classes.includes(name)) return split;
  const classes = [...train.classes, name];
  const named = (side: WindowSet): WindowSet => ({ ...side, classes });
  return { ...split, train: named(train), validation: named(validation), test: named(test) };
}

/** Each side's stream is made of its own takes. The two still share one array of samples. */
export function withStreams(
  sides: Pick<Split, 'train' | 'validation'>,
  background: string,
  seed?: number,
): Pick<Split, 'train' | 'validation'> {
  const label = sides.train.classes.indexOf(background);
  const train = withStreamWindows(sides.train, label, { seed });
  const share = sides.validation.starts.length / sides.train.starts.length;
  const validation = withStreamWindows({ ...sides.validation, samples: train.samples }, label, {
    seed,
    share,
  });
  return { train: { ...train, samples: validation.samples }, validation };
}
