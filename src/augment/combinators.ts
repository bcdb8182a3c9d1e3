/** Transforms made of others. Each choice is made for each window. */
import { check } from '../signal/checks.js';
import { deriveKey } from '../signal/random.js';
import { chances } from './draws.js';
import { settle, whole, type Options, type Rule } from './options.js';
import { branch, type Site, type Stream } from './stream.js';
import {
  bindCompiled,
  createTransform,
  nodeOf,
  compiledOf,
  type CompiledTransform,
  type Transform,
} from './transform.js';

/** Binds member number `index` to an input. */
type Binder = (index: number, input: Stream) => Stream;

function membersOf(
  name: string,
  transforms: readonly Transform[],
  least: number,
): CompiledTransform[] {
  const listed = transforms instanceof Array && transforms.length >= least;
  check(listed, `${name}: transforms`, least ? 'a list of one or more' : 'a list', transforms);
  return Array.from(transforms, (transform, index) =>
    compiledOf(transform, `${name}: transforms[${index}]`),
  );
}

function combine(
  name: string,
  options: Options,
  members: CompiledTransform[],
  bind: (site: Site, member: Binder) => Stream,
): Transform {
  return createTransform({
    node: { ...nodeOf(name, options), transforms: members.map(({ node }) => node) },
    reach: Math.max(1, ...members.map(({ reach }) => reach)),
    custom: members.flatMap(({ custom }) => custom),
    bind: (site) =>
      bind(site, (index, input) =>
        bindCompiled(members[index], site, deriveKey(site.key, index), input),
      ),
  });
}

/** All of them, in order. With none, it changes nothing. */
export function compose(transforms: readonly Transform[], options?: { p?: number }): Transform {
  const members = membersOf('compose', transforms, 0);
  return combine('compose', settle('compose', {}, options).options, members, (site, member) =>
    members.reduce((input, _, index) => member(index, input), site.input),
  );
}

/** One of them, with equal chances or in proportion to `weights`. */
export function oneOf(
  transforms: readonly Transform[],
  options?: { weights?: readonly number[]; p?: number },
): Transform {
  const members = membersOf('oneOf', transforms, 1);
  const weights: Rule<readonly number[]> = {
    fallback: members.map(() => 1),
    wanted: `${members.length} numbers, none negative and not all 0`,
    accepts: (value) =>
      Array.isArray(value) &&
      value.length === members.length &&
      value.every((weight) => Number.isFinite(weight) && weight >= 0) &&
      value.some((weight) => weight > 0),
  };
  const { options: given, settings } = settle('oneOf', { weights }, options);
  const largest = Math.max(...settings.weights);
  let total = 0;
  const bounds = settings.weights.map((weight) => (total += weight / largest));
  return combine('oneOf', given, members, (site, member) => {
    const picks = chances(site, 1).map((chance) =>
      bounds.findIndex((bound) => chance * total < bound),
    );
    return branch(
      site.frame,
      members.map((_, index) => member(index, site.input)),
      picks,
    );
  });
}

/** `count` of them (default 2), every set being as likely, applied in the order listed. */
export function someOf(
  transforms: readonly Transform[],
  options?: { count?: number; p?: number },
): Transform {
  const members = membersOf('someOf', transforms, 1);
  const count = whole(Math.min(2, members.length), 1, members.length);
  const { options: given, settings } = settle('someOf', { count }, options);
  return combine('someOf', given, members, (site, member) => {
    const wanted = new Int32Array(site.frame.windows).fill(settings.count);
    return members.reduce((input, _, index) => {
      // Selection sampling: take each with the chance (still wanted) / (still to come).
      const picks = chances(site, 1 + index).map((chance, window) => {
        const taken = Number(chance * (members.length - index) < wanted[window]);
        wanted[window] -= taken;
        return taken;
      });
      return branch(site.frame, [input, member(index, input)], picks);
    }, site.input);
  });
}
