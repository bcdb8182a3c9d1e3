/** What `auto` compares with the default, in the order of what it is likely to gain. */
import type { TrainingData } from '../../fit/context.js';
import { modelNameFor } from '../../fit/models.js';
import type { FitOptions } from '../../fit/options.js';
import { triadsOf } from '../../signal/channels.js';

export interface Change {
  stage: 'method' | 'augmentation' | 'model';
  description: string;
  options: FitOptions;
  /** Standard errors by which it must beat the default. */
  errors: number;
  /** Tried only where the default gives one class to most of the unlabelled windows. */
  needsBackground?: boolean;
}

/** The best of several small changes is often ahead by chance, so each must win clearly. */
const FOR_TUNING = 2;
/** Self-training gains many points or none, and is judged on few labels. */
const FOR_SELF_TRAINING = 1;

const SPEEDS = 'resample(minSpeed=0.8,maxSpeed=1.2)';

function selfTraining(description: string, more: Record<string, number | boolean>): Change {
  const options = { method: 'self-training', methodOptions: { rounds: 3, ...more } } as const;
  return { stage: 'method', description, options, errors: FOR_SELF_TRAINING };
}

function augmentation(description: string, augment: string): Change {
  return { stage: 'augmentation', description, options: { augment }, errors: FOR_TUNING };
}

function model(description: string, options: FitOptions): Change {
  return { stage: 'model', description, options, errors: FOR_TUNING };
}

/** None touches an option that the user gave. */
export function changesFor({ labelled, unlabelled }: TrainingData, given: FitOptions): Change[] {
  const changes = [
    unlabelled.starts.length >= labelled.starts.length &&
      !given.hiddenUnits && [
        selfTraining('self-training, everyone doing everything', { evenness: 3 }),
        {
          ...selfTraining('self-training, with rare events', { rareEvents: true }),
          needsBackground: true,
        },
        selfTraining('self-training', { evenness: 0 }),
      ],
    // How far the sensor may be rotated depends on the placement: a belt, a pocket, a collar.
    triadsOf(labelled.channels).length > 0 && [
      augmentation('any orientation', `${SPEEDS},rotate`),
      augmentation('rotations of up to 10 degrees', 'rotate(maxDegrees=10)'),
    ],
    modelNameFor(given) === 'hybrid' && [
      model('more weight on the trees', { modelOptions: { forest: 2 } }),
    ],
    [model('no weight on rare classes', { balance: 0 })],
  ];
  return changes
    .flatMap((some) => some || [])
    .filter(({ options }) => !Object.keys(options).some((name) => name in given));
}
