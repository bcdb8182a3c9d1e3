/** Every backbone by name, and the step from a backbone's architecture to its graph. */
import { InputError } from '../../errors.js';
import { parseOptions } from '../../options/check.js';
import { anyNumber, boolean, oneOrMore, type Rule } from '../../options/rules.js';
import type { Backbone, Layer, Operation, Shape } from '../graph.js';
import { shapesOf, ShortWindowError } from '../shapes.js';
import { attendDiscriminate } from './attend-discriminate.js';
import { cae } from './cae.js';
import { cnn } from './cnn.js';
import { cosCnn } from './cos-cnn.js';
import { cpc } from './cpc.js';
import { deepConvLstmAttention } from './deepconvlstm-attention.js';
import { deepConvLstm } from './deepconvlstm.js';
import { lstm } from './lstm.js';
import type { Architecture, Definition, OptionValue } from './parts.js';
import { rln } from './rln.js';
import { tinyHar } from './tinyhar.js';
import { tpn } from './tpn.js';
import { vgg } from './vgg.js';

const BACKBONES = {
  cnn,
  tpn,
  deepconvlstm: deepConvLstm,
  'cos-cnn': cosCnn,
  vgg,
  rln,
  cpc,
  lstm,
  'deepconvlstm-attention': deepConvLstmAttention,
  cae,
  'attend-discriminate': attendDiscriminate,
  tinyhar: tinyHar,
};

export type BackboneName = keyof typeof BACKBONES;

export type BackboneOptions = Readonly<Record<string, OptionValue | undefined>>;

export const BACKBONE_NAMES = Object.keys(BACKBONES) as BackboneName[];

// Where the search for a minimum length gives up: over 20 minutes at 50 Hz.
const LONGEST_WINDOW = 2 ** 16;

/** An option takes the kind of value that its default is. */
function rulesOf({ defaults }: Definition): Record<string, Rule<OptionValue>> {
  const ruleFor = (usual: OptionValue): Rule<unknown> =>
    typeof usual === 'number'
      ? anyNumber
      : typeof usual === 'boolean'
        ? boolean
        : oneOrMore(anyNumber);
  return Object.fromEntries(
    Object.entries(defaults).map(([name, fallback]) => [name, { ...ruleFor(fallback), fallback }]),
  );
}

function backboneOf({ blocks, readout, decoder }: Architecture, input: Shape): Backbone {
  const counts = new Map<string, number>();
  const named = (operations: Operation[], prefix = ''): Layer[] =>
    operations.map((operation) => {
      const stem = prefix + operation.kind;
      counts.set(stem, (counts.get(stem) ?? 0) + 1);
      return { ...operation, name: `${stem}${counts.get(stem)}` };
    });
  const trunk = blocks.map((block) => named(block));
  return {
    input,
    layers: [...trunk.flat(), ...named(readout)],
    taps: trunk.map((block) => block[block.length - 1].name),
    ...(decoder && { decoder: named(decoder, 'decoder/') }),
  };
}

function fits(backbone: Backbone): boolean {
  try {
    shapesOf(backbone);
    return true;
  } catch (error) {
    if (error instanceof ShortWindowError) return false;
    throw error;
  }
}

export function isBackbone(name: string): name is BackboneName {
  return Object.hasOwn(BACKBONES, name);
}

export function backboneDefaults(name: BackboneName): BackboneOptions {
  return BACKBONES[name].defaults;
}

function builderOf(
  name: string,
  channels: number,
  options: BackboneOptions,
): (length: number) => Backbone {
  if (!isBackbone(name)) {
    throw new InputError(`There is no model "${name}". Choose from: ${BACKBONE_NAMES.join(', ')}.`);
  }
  const definition: Definition = BACKBONES[name];
  const filled = parseOptions(`The model ${name}`, rulesOf(definition), options);
  return (length) => {
    const input = [1, length, channels] as const;
    return backboneOf(definition.architecture(filled, input), input);
  };
}

/** The fewest samples that a network takes. */
export function shortestWindow(name: string, options: BackboneOptions = {}, channels = 3): number {
  const build = builderOf(name, channels, options);
  let [tooShort, enough] = [0, LONGEST_WINDOW];
  while (enough - tooShort > 1) {
    const middle = Math.floor((tooShort + enough) / 2);
    if (fits(build(middle))) enough = middle;
    else tooShort = middle;
  }
  return enough;
}

/** A decoder, where there is one, follows the layers: `[...layers, ...decoder]` is one graph. */
export function buildBackbone(
  name: string,
  { time, channels }: { time: number; channels: number },
  options: BackboneOptions = {},
): Backbone {
  const backbone = builderOf(name, channels, options)(time);
  if (fits(backbone)) return backbone;
  const enough = shortestWindow(name, options, channels);
  throw new InputError(
    `The model ${name} needs a window of at least ${enough} samples, and this one has ${time}. ` +
      'Use a longer window, a higher rate or another model.',
  );
}
