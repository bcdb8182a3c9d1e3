/** What a loader can be asked for, and the checks of it. */
import { compose } from '../augment/combinators.js';
import {
  checkCountable,
  compiledOf,
  type CompiledTransform,
  type Transform,
} from '../augment/transform.js';
import { parseOptions } from '../options/check.js';
import {
  boolean,
  count,
  isObject,
  numberWhere,
  required,
  rule,
  withDefault,
} from '../options/rules.js';
import type { Scaling } from '../signal/batch.js';
import { check, checkWhole } from '../signal/checks.js';
import { checkSource, type WindowSource } from '../signal/windows.js';
import { workerCount } from './workers.js';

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
  transforms: CompiledTransform[];
  /** Where workers find users' transforms. */
  modules: string[];
  scaling: Scaling | undefined;
  labels: Int32Array | undefined;
}

const RULES = {
  batchSize: required(count),
  seed: withDefault(numberWhere('a whole number', Number.isSafeInteger), 0),
  views: withDefault(
    rule<NonNullable<LoaderOptions['views']>>(
      'a list of one or more',
      (value) => Array.isArray(value) && value.length > 0,
    ),
    [undefined],
  ),
  scaling: rule<Scaling>('an object with a mean and a std', isObject),
  labels: rule<Int32Array>('an Int32Array', (value) => value instanceof Int32Array),
  classCount: count,
  shuffle: withDefault(boolean, true),
  balanced: withDefault(boolean, false),
  dropLast: withDefault(boolean, false),
  workers: workerCount,
  shard: withDefault(
    rule<LoaderSettings['shard']>('an object with an index and a count', isObject),
    { index: 0, count: 1 },
  ),
  reuse: withDefault(boolean, false),
} satisfies Record<keyof LoaderOptions, unknown>;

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
  check(labels.length === windows, 'labels', `an Int32Array of ${windows}`, labels);
  const classes = classCount ?? labels.reduce((most, label) => Math.max(most, label + 1), 1);
  const stray = labels.findIndex((label) => label < -1 || label >= classes);
  check(stray === -1, `labels[${stray}]`, `from -1 to ${classes - 1}`, labels[stray]);
  return classes;
}

export function settleLoader(source: WindowSource, options: LoaderOptions): LoaderSettings {
  checkSource(source);
  const given = parseOptions('A loader', RULES, options);
  const { batchSize, scaling, shuffle, balanced, shard } = given;
  checkCountable([
    Math.min(batchSize, source.starts.length),
    source.length,
    source.channels.length,
  ]);
  check(shuffle || !balanced, 'shuffle', 'true with balanced', shuffle);
  checkWhole('shard.count', shard.count, 1);
  checkWhole('shard.index', shard.index, 0);
  check(shard.index < shard.count, 'shard.index', `below ${shard.count}`, shard.index);
  if (scaling !== undefined) checkScaling(scaling, source.channels.length);
  const classCount = countClasses(options, source.starts.length);

  const views = Array.from(given.views, (view) => view ?? compose([]));
  const transforms = views.map((view, index) => compiledOf(view, `views[${index}]`));
  const named = transforms.flatMap(({ custom }) => custom.map(({ module }) => module));
  const portable = !named.includes(undefined);
  const idle = transforms.every(({ node }) => node.transforms?.length === 0);
  const { workers = portable && !idle ? 1 : 0 } = options;
  const unless =
    '0 unless each of your own transforms is exported and has `module: import.meta.url`';
  check(portable || workers === 0, 'workers', unless, workers);
  const modules = [...new Set(named)].filter((url) => url !== undefined);

  return { ...given, views, transforms, modules, classCount, workers };
}
