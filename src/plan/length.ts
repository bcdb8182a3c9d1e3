/** How one stage is optimised, and for how many steps. */
import type { Checked } from '../options/check.js';
import { RECIPE_OPTIONS } from './fit-options.js';

/** Where `epochs` is not given: this many, unless that takes fewer or more steps than these. */
export interface Length {
  epochs: number;
  leastSteps: number;
  mostSteps: number;
}

type Sized = Pick<Recipe, 'batchSize' | 'epochs' | 'steps'>;

type Stated = Checked<typeof RECIPE_OPTIONS>;

export type Recipe = Stated &
  Required<Omit<Stated, 'epochs' | 'steps' | 'patience' | 'checkEpochs' | 'average'>>;

/** Every batch is full: the windows left over in one epoch are others in the next. */
export function stepsInEpoch(windows: number, { batchSize }: Sized): number {
  return Math.max(1, Math.floor(windows / batchSize));
}

export function stepsFor(windows: number, recipe: Sized, length: Length): number {
  const perEpoch = stepsInEpoch(windows, recipe);
  const usual = Math.min(length.mostSteps, Math.max(length.leastSteps, length.epochs * perEpoch));
  return recipe.steps ?? (recipe.epochs ?? Math.ceil(usual / perEpoch)) * perEpoch;
}
