/** What `auto` tries, in the order of what it is likely to gain for its cost. */
import type { FitOptions } from '../../train/options.js';

/** A recipe as the choices that the search makes one at a time. */
export interface Choices {
  /** SPECs, or empty. */
  pace: string;
  turn: string;
  extras: readonly string[];
  network: Pick<FitOptions, 'model' | 'modelOptions'>;
  method: 'supervised' | 'ensemble' | 'cos' | 'self-training';
}

export interface Move {
  stage: 'augmentation' | 'network' | 'method';
  description: string;
  change(best: Choices): Partial<Choices>;
  /** See `wins`. */
  favoured?: boolean;
  /** Worth trying even where there are too few labels to see small differences. */
  coarse?: boolean;
  needsUnlabelled?: boolean;
}

/** The recipe of plain `train`. */
export const START: Choices = {
  pace: 'crop',
  turn: 'rotate(maxDegrees=25)',
  extras: [],
  network: {},
  method: 'supervised',
};

function turn(description: string, spec: string): Move {
  return { stage: 'augmentation', description, change: () => ({ turn: spec }), coarse: true };
}

function extra(description: string, spec: string): Move {
  return {
    stage: 'augmentation',
    description,
    change: ({ extras }) => ({ extras: [...extras, spec] }),
  };
}

function network(description: string, choice: Choices['network']): Move {
  return { stage: 'network', description, change: () => ({ network: choice }) };
}

function method(description: string, name: Choices['method'], more: Partial<Move> = {}): Move {
  return { stage: 'method', description, change: () => ({ method: name }), ...more };
}

export const MOVES: readonly Move[] = [
  {
    stage: 'augmentation',
    description: 'speeds on both sides of 1, and scaling',
    change: () => ({ pace: 'resample(minSpeed=0.8,maxSpeed=1.2)', extras: ['scale'] }),
    favoured: true,
  },
  // How far the sensor may be turned depends on the placement: a belt, a pocket, a hand.
  { ...turn('turns of up to 45 degrees', 'rotate(maxDegrees=45)'), favoured: true },
  turn('turns of up to 10 degrees', 'rotate(maxDegrees=10)'),
  turn('any orientation', 'rotate'),
  extra('mixup as well', 'mixup'),
  network('a deeper cnn, which sees the whole window', {
    model: 'cnn',
    modelOptions: { filters: [32, 64, 96, 96, 96], size: 5 },
  }),
  network('tpn', { model: 'tpn' }),
  // An ensemble of two costs what CoS does, so CoS has to beat that.
  method('an ensemble', 'ensemble', { favoured: true, coarse: true }),
  method('contrastive supervision', 'cos'),
  method('self-training on the unlabelled windows', 'self-training', {
    favoured: true,
    coarse: true,
    needsUnlabelled: true,
  }),
];

/** How many networks a recipe trains, which the budget decides. */
export interface Size {
  members: number;
  teachers: number;
  rounds: number;
}

export const SMALLEST: Size = { members: 1, teachers: 1, rounds: 1 };

export function optionsOf(
  { pace, turn, extras, network, method }: Choices,
  size: Size,
): FitOptions {
  const methodOptions = {
    'self-training': { ...size },
    ensemble: { members: Math.max(2, size.members) },
  };
  return {
    augment: [pace, turn, ...extras].filter(Boolean).join(),
    ...network,
    method,
    ...(method in methodOptions && {
      methodOptions: methodOptions[method as keyof typeof methodOptions],
    }),
  };
}

/** In networks trained with plain cross-entropy for the same steps. */
export function costOf({ method }: Choices, { members, teachers, rounds }: Size): number {
  return {
    supervised: 1,
    ensemble: Math.max(2, members),
    cos: 2,
    'self-training': teachers + rounds - 1 + members,
  }[method];
}
