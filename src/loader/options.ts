/** What a loader can be asked for, and the checks of it. */
import { compose } from '../augment/combinators.js';
import { checkCountable, planOf, type Plan, type Transform } from '../augment/transform.js';
import { InputError } from '../errors.js';
import type { Scaling } from '../signal/batch.js';
import { check, checkWhole } from '../signal/checks.js';
import { checkSource, type WindowSource } from '../signal/windows.js';

export interface LoaderOptions {
  batchSize: number;
  /** Default 0. */
  seed?: number;
  /** A batch has one view of its windows for each entry. `undefined` is the raw view, and the default. */
  views?: readonly (Transform | undefined)[];
  /** Applied to every view, after its transform. */
  scaling?: Scaling;
  /** Each window's class, or -1 for none. Views then carry one-hot `labels`, all zero for none. */
  labels?: Int32Array;
  /** Default: the largest label plus one. */
  classCount?: number;
  /** Default true. */
  shuffle?: boolean;
  /** Draws every class equally often, and no unlabelled window. Needs `labels`. */
  balanced?: boolean;
  /** Leaves out an epoch's last batch if it is short. */
  dropLast?: boolean;
  /** Default 1, or 0 where there is nothing to transform or a user's transform names no module. */
  workers?: number;
  /** This process's part of each epoch. Give every shard the same seed. */
  shard?: { index: number; count: number };
  /** Hands out the loader's own buffers with no copy. A batch is then valid until the next is asked for. */
  reuse?: boolean;
}

export interface LoaderSettings extends Required<
  Omit<LoaderOptions, 'views' | 'scaling' | 'labels'>
> {
  views: Transform[];
  plans: Plan[];
  /** Where workers find users' transforms. */
  modules: string[];
  scaling: Scaling | undefined;
  labels: Int32Array | undefined;
}

const NAMES =
  'batchSize seed views scaling labels classCount shuffle balanced dropLast workers shard reuse'.split(
    ' ',
  );

/** More than any machine can keep fed from one main thread. */
export const MOST_WORKERS = 64;

function checkScaling({ mean, std }: Scaling, channelCount: number): void {
  const sound = (values: readonly number[]): boolean =>
    values?.length === channelCount && values.every(Number.isFinite);
  check(sound(mean), 'scaling.mean', `${channelCount} numbers`, mean);
  check(
    sound(std) && std.every((spread) => spread > 0),
    'scaling.std',
    `${channelCount} numbers above 0`,
    std,
  );
}

function countClasses({ labels, classCount, balanced }: LoaderOptions, windows: number): number {
  if (labels === undefined) {
    check(!balanced, 'labels', 'given with balanced', labels);
    return 0;
  }
  check(
    labels instanceof Int32Array && labels.length === windows,
    'labels',
    `an Int32Array of ${windows}`,
    labels,
  );
  const count = classCount ?? labels.reduce((most, label) => Math.max(most, label + 1), 1);
  checkWhole('classCount', count, 1);
  const stray = labels.findIndex((label) => label < -1 || label >= count);
  check(stray === -1, `labels[${stray}]`, `from -1 to ${count - 1}`, labels[stray]);
  return count;
}

export function settleLoader(source: WindowSource, options: LoaderOptions): LoaderSettings {
  checkSource(source);
  check(Object(options) === options, 'options', 'an object with a batchSize', options);
  const stray = Object.keys(options).find((name) => !NAMES.includes(name));
  if (stray) throw new InputError(`A loader has no option "${stray}". It has ${NAMES.join(', ')}.`);
  const { batchSize, seed = 0, views: given = [undefined], scaling, labels } = options;
  const { shuffle = true, balanced = false, dropLast = false, reuse = false } = options;
  const { shard = { index: 0, count: 1 } } = options;
  checkWhole('batchSize', batchSize, 1);
  checkCountable([
    Math.min(batchSize, source.starts.length),
    source.length,
    source.channels.length,
  ]);
  check(Number.isSafeInteger(seed), 'seed', 'a whole number', seed);
  for (const [name, value] of Object.entries({ shuffle, balanced, dropLast, reuse })) {
    check(typeof value === 'boolean', name, 'true or false', value);
  }
  check(shuffle || !balanced, 'shuffle', 'true with balanced', shuffle);
  checkWhole('shard.count', shard?.count, 1);
  checkWhole('shard.index', shard.index, 0);
  check(shard.index < shard.count, 'shard.index', `below ${shard.count}`, shard.index);
  if (scaling !== undefined) checkScaling(scaling, source.channels.length);
  const classCount = countClasses(options, source.starts.length);

  check(given instanceof Array && given.length > 0, 'views', 'a list of one or more', given);
  const views = Array.from(given, (view) => view ?? compose([]));
  const plans = views.map((view, index) => planOf(view, `views[${index}]`));
  const named = plans.flatMap(({ modules }) => modules);
  const portable = !named.includes(undefined);
  const idle = plans.every(({ node }) => node.transforms?.length === 0);
  const { workers = portable && !idle ? 1 : 0 } = options;
  checkWhole('workers', workers, 0);
  check(workers <= MOST_WORKERS, 'workers', `at most ${MOST_WORKERS}`, workers);
  const unless =
    '0 unless each of your own transforms is exported and has `module: import.meta.url`';
  check(portable || workers === 0, 'workers', unless, workers);
  const modules = [...new Set(named)].filter((url) => url !== undefined);

  return {
    batchSize,
    seed,
    views,
    plans,
    modules,
    scaling,
    labels,
    classCount,
    shuffle,
    balanced,
    dropLast,
    workers,
    shard,
    reuse,
  };
}
