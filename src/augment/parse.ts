/** Builds a transform from its SPEC or its JSON. */
import { InputError } from '../errors.js';
import { check } from '../signal/checks.js';
import { compose, oneOf, someOf } from './combinators.js';
import { PRESETS } from './presets.js';
import {
  AUGMENT_VERSION,
  MOST_DEPTH,
  readSpec,
  type TransformJson,
  type TransformNode,
} from './spec.js';
import type { Transform, TransformFactory } from './transform.js';
import * as builtIn from './transforms/index.js';

export type Factory = TransformFactory<never>;

const COMBINATORS = new Map(Object.entries({ compose, oneOf, someOf }));
const ALIASES = new Map(Object.entries({ ...PRESETS, none: 'compose' }));

function unknownName(name: string, factories: Map<string, Factory>): InputError {
  const known = [...factories.keys(), ...COMBINATORS.keys()];
  const plain = (word: string): string => word.toLowerCase().replaceAll('_', '');
  const meant = [...known, ...ALIASES.keys()].find((other) => plain(other) === plain(name));
  const paper = [...ALIASES.keys()].filter((other) => other.startsWith(`${name.split('.')[0]}.`));
  const advice = meant
    ? `Write ${meant}.`
    : `Choose from ${(paper.length ? paper : known).join(', ')}.`;
  return new InputError(`There is no transform "${name}". ${advice}`);
}

function build(node: TransformNode, factories: Map<string, Factory>, depth: number): Transform {
  check(typeof node?.name === 'string', 'A transform', 'an object with a name', node);
  check(depth <= MOST_DEPTH, 'Nesting', `at most ${MOST_DEPTH} deep`, depth);
  const { name, options, transforms = [] } = node;
  check(Array.isArray(transforms), `${name}: transforms`, 'a list', transforms);
  const combinator = COMBINATORS.get(name);
  if (combinator)
    return combinator(
      transforms.map((member) => build(member, factories, depth + 1)),
      options,
    );

  const factory = factories.get(name);
  const alias = ALIASES.get(name);
  if (!factory && !alias) throw unknownName(name, factories);
  if (transforms.length > 0) {
    throw new InputError(
      `${name} takes only option=value in its brackets, not "${transforms[0]?.name}".`,
    );
  }
  if (factory) return factory(options as never);
  const meaning = readSpec(alias!);
  return build({ ...meaning, options: { ...meaning.options, ...options } }, factories, depth);
}

/**
 * `source` is a SPEC such as `rotate(maxDegrees=25),resample`, the name of a preset, `none`, or what
 * `toJSON` gave. `custom` lists users' own transforms that it may name.
 */
export function parseAugment(
  source: string | TransformJson,
  custom: readonly Factory[] = [],
): Transform {
  const factories = new Map<string, Factory>(Object.entries(builtIn));
  for (const factory of custom) {
    const { name } = factory;
    const taken = Object.hasOwn(builtIn, name) || COMBINATORS.has(name) || ALIASES.has(name);
    check(!taken, "A custom transform's name", 'unlike any built-in one', name);
    factories.set(name, factory);
  }
  if (typeof source === 'string') return build(readSpec(source), factories, 0);
  check(Object(source) === source, 'The augmentation', 'a SPEC or an object', source);
  const { version } = source;
  check(
    version === AUGMENT_VERSION,
    "The augmentation's version",
    `${AUGMENT_VERSION} for this imukit`,
    version,
  );
  return build(source, factories, 0);
}
