/** The recipe for long bouts among a background, such as the sets of a workout. */
import { stepsOfClassifier } from '../fit/fit-network.js';
import { modelNameFor, takesAnyModel } from '../fit/models.js';
import type { FitOptions } from '../plan/fit-options.js';
import { overlay } from '../options/check.js';

/**
 * The decoder mends stray windows, so the errors that remain are whole bouts: those of a person who moves
 * unlike the others, taken for the background. Wider augmentation and more weight on rare classes find more of them.
 */
const FOR_BOUTS = {
  augment: 'resample(minSpeed=0.75,maxSpeed=1.33),rotate(maxDegrees=40),scale',
  balance: 0.8,
};
/** Wider augmentation takes longer to learn. */
const LONGER = 2;

/** Changes only the hybrid under a method that is not about a network, and nothing that the user gave. */
export function optionsForBouts(options: FitOptions, windows: number): FitOptions {
  if (modelNameFor(options) !== 'hybrid' || !takesAnyModel(options)) return options;
  const steps = options.epochs ? undefined : LONGER * stepsOfClassifier(windows, options);
  return overlay<FitOptions>(FOR_BOUTS, { steps }, options);
}
