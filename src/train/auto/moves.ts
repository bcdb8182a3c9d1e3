/** What `auto` tries, in the order of what it is likely to gain for its cost. */
import type { FitOptions } from '../../fit/options.js';

/** A recipe as the choices that the search makes one at a time. */
export interface Choices {
  /** SPECs. */
  speed: string;
  rotation: string;
  extras: readonly string[];
  network: Pick<FitOptions, 'model' | 'modelOptions'>;
  method: 'supervised' | 'ensemble' | 'cos' | 'self-training';
}

export interface Move {
  stage: 'augmentation' | 'network' | 'method';
  description: string;
  change: (best: Choices) => Partial<Choices>;
  /** See `wins`. */
  favoured?: boolean;
  /** Worth trying even where there are too few labels to see small differences. */
  coarse?: boolean;
  needsUnlabelled?: boolean;
}

/** The recipe of plain `train`. */
export const START: Choices = {
  speed: 'crop',
  rotation: 'rotate(maxDegrees=25)',
  extras: [],
  network: {},
  method: 'supervised',
};

function rotation(description: string, spec: string): Move {
  return { stage: 'augmentation', description, change: () => ({ rotation: spec }), coarse: true };
}

function cnn(description: string, options: FitOptions['modelOptions']): Move {
  return {
    stage: 'network',
    description,
    change: ({ network }) => ({
      network: { model: 'cnn', modelOptions: { ...network.modelOptions, ...options } },
    }),
  };
}

function method(description: string, name: Choices['method'], more: Partial<Move> = {}): Move {
  return { stage: 'method', description, change: () => ({ method: name }), ...more };
}

export const MOVES: readonly Move[] = [
  // Still postures differ by a sway that scaling by the spread of all activities leaves near zero.
  { ...cnn('small movements amplified', { amplify: 10 }), favoured: true, coarse: true },
  {
    stage: 'augmentation',
    description: 'speeds on both sides of 1, and scaling',
    change: () => ({ speed: 'resample(minSpeed=0.8,maxSpeed=1.2)', extras: ['scale'] }),
    favoured: true,
    coarse: true,
  },
  // How far the sensor may be rotated depends on the placement: a belt, a pocket, a hand.
  { ...rotation('rotations of up to 45 degrees', 'rotate(maxDegrees=45)'), favoured: true },
  rotation('rotations of up to 10 degrees', 'rotate(maxDegrees=10)'),
  rotation('any orientation', 'rotate'),
  // Mixup is left out: it buries a still window's sway, and short trials do not show the harm.
  cnn('a deeper cnn, which sees the whole window', { filters: [32, 64, 96, 96, 96] }),
  { stage: 'network', description: 'tpn', change: () => ({ network: { model: 'tpn' } }) },
  // An ensemble of two costs what CoS does, so CoS has to beat that.
  method('an ensemble', 'ensemble', { favoured: true, coarse: true }),
  method('contrastive supervision', 'cos'),
  method('self-training on the unlabelled windows', 'self-training', {
    favoured: true,
    coarse: true,
    needsUnlabelled: true,
  }),
];

export function optionsOf({ speed, rotation, extras, network, method }: Choices): FitOptions {
  return { augment: [speed, rotation, ...extras].join(), ...network, method };
}
