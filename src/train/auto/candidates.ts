/** What `auto` compares with the default, in the order of what it is likely to gain. */
import type { TrainingData } from '../../fit/context.js';
import { hasNetwork, type Plan } from '../../plan/plan.js';
import type { Request } from '../../plan/request.js';
import { triadsOf } from '../../signal/channels.js';

export interface Change {
  stage: 'method' | 'pre-training' | 'augmentation' | 'model';
  description: string;
  options: Request;
  /** Standard errors by which it must beat the default. */
  errors: number;
  /** Tried only where the default gives one class to most of the unlabelled windows. */
  needsBackground?: boolean;
  /** It changes only the network, so its trial keeps that, and so does the default that it is compared with. */
  needsNetwork?: boolean;
}

/** The best of several small changes is often ahead by chance, so each must win clearly. */
const FOR_TUNING = 2;
/** Learning from unlabelled windows usually gains, and is judged on few labels. */
const FOR_UNLABELLED = 1;

const SPEEDS = 'resample(minSpeed=0.8,maxSpeed=1.2)';

function selfTraining(description: string, more: Record<string, number | boolean>): Change {
  const options = { method: 'self-training', methodOptions: { rounds: 3, ...more } } as const;
  return { stage: 'method', description, options, errors: FOR_UNLABELLED };
}

/** The method alone would train a plain network, so the model is named. */
function pretraining({ request, model }: Plan): Change {
  const options = { method: 'simclr', ...(!request.model && { model }) } as Request;
  const [stage, description] = ['pre-training', 'pre-training by simclr'] as const;
  return { stage, description, options, errors: FOR_UNLABELLED, needsNetwork: true };
}

function augmentation(description: string, augment: string): Change {
  return { stage: 'augmentation', description, options: { augment }, errors: FOR_TUNING };
}

function model(description: string, options: Request): Change {
  return { stage: 'model', description, options, errors: FOR_TUNING };
}

/** None touches an option that the user gave. */
export function changesFor({ labelled, unlabelled }: TrainingData, plan: Plan): Change[] {
  const given = { ...plan.request, method: undefined };
  const mostlyUnlabelled = unlabelled.starts.length >= labelled.starts.length;
  const changes = [
    mostlyUnlabelled &&
      !plan.hiddenUnits && [
        selfTraining('self-training, everyone doing everything', { evenness: 3 }),
        {
          ...selfTraining('self-training, with rare events', { rareEvents: true }),
          needsBackground: true,
        },
        selfTraining('self-training', { evenness: 0 }),
      ],
    mostlyUnlabelled && hasNetwork(plan) && [pretraining(plan)],
    // How far the sensor may be rotated depends on the placement: a belt, a pocket, a collar.
    triadsOf(labelled.channels).length > 0 && [
      augmentation('any orientation', `${SPEEDS},rotate`),
      augmentation('rotations of up to 10 degrees', 'rotate(maxDegrees=10)'),
    ],
    plan.model === 'hybrid' && [model('more weight on the trees', { modelOptions: { forest: 2 } })],
    [model('no weight on rare classes', { balance: 0 })],
  ];
  return changes
    .flatMap((some) => some || [])
    .filter(({ options }) =>
      Object.keys(options).every((name) => given[name as keyof Request] === undefined),
    );
}
