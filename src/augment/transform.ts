/** The `Transform` that callers hold, and how one is defined. It is immutable and keeps no state. */
import { InputError } from '../errors.js';
import type { Batch } from '../signal/batch.js';
import { check, checkWhole } from '../signal/checks.js';
import { checkBatch, overlap, withFrame, type Frame } from '../signal/frame.js';
import { deriveKey } from '../signal/random.js';
import { chances } from './draws.js';
import { settle, type Options, type OptionsOf, type Rules, type Settings } from './options.js';
import { drain, streamOf } from './source.js';
import { AUGMENT_VERSION, formatSpec, type TransformJson, type TransformNode } from './spec.js';
import { branch, type Drawn, type Site, type Stream } from './stream.js';

export interface DrawOptions {
  /** Default 0. The same seed and epoch give the same result, so change one for each batch. */
  seed?: number;
  /** Default 0. */
  epoch?: number;
  /** The number of the batch's first window, so that batches of one epoch draw differently. Default 0. */
  offset?: number;
}

export interface ApplyOptions extends DrawOptions {
  /** Takes the result, in place of a new array. It may be the batch's own data. See `allocate`. */
  out?: Float32Array;
}

export interface Transform {
  readonly name: string;
  /** A transformed batch. The input is untouched, unless its data is also `out`. */
  apply(batch: Batch, options?: ApplyOptions): Batch;
  /** For each window, the transforms that `apply` runs on it with these options, and their draws. */
  drawn(batch: Batch, options?: DrawOptions): Drawn[][];
  /** Both forms go back through `parseAugment`. */
  toJSON(): TransformJson;
  /** The SPEC, such as `rotate(maxDegrees=25),resample`. */
  toString(): string;
}

export type TransformFactory<Given> = (options?: Given) => Transform;

/** What the library knows of a transform and callers do not. */
export interface CompiledTransform {
  readonly node: TransformNode;
  /** How far it may read into a recording, in windows from a window's start. */
  readonly reach: number;
  /** Each user's transform within it, and the module that exports that, if one was named. */
  readonly custom: readonly { factory: TransformFactory<never>; module?: string }[];
  bind(site: Site): Stream;
}

const COMPILED = new WeakMap<Transform, CompiledTransform>();

export function compiledOf(transform: Transform, name: string): CompiledTransform {
  const compiled = COMPILED.get(transform);
  check(compiled !== undefined, name, 'a transform, such as jitter() with its brackets', transform);
  return compiled;
}

/** What `parseAugment` needs to make the transform again from its SPEC. */
export function customFactoriesOf(transform: Transform): TransformFactory<never>[] {
  const factories = [...new Set(compiledOf(transform, 'augment').custom.map((one) => one.factory))];
  const names = factories.map(({ name }) => name);
  check(new Set(names).size === names.length, "Your transforms' names", 'all different', names);
  return factories;
}

export function bindCompiled(
  compiled: CompiledTransform,
  { frame, offset }: Pick<Site, 'frame' | 'offset'>,
  key: number,
  input: Stream,
): Stream {
  const { name, options } = compiled.node;
  const site = { frame, name, key, offset, input };
  const stream = compiled.bind(site);
  const p = (options?.p ?? 1) as number;
  if (p === 1) return stream;
  const picks = chances(site, 0).map((chance) => Number(chance < p));
  return branch(frame, [input, stream], picks);
}

/** Each of a loader's views of a window draws apart from the others. `apply` is view 0. */
export function rootKey(seed: number, epoch: number, view: number): number {
  return deriveKey(deriveKey(deriveKey(0, seed), epoch), view);
}

/** Draws hold rows and windows as float32, which counts exactly this far. */
const MOST_COUNTED = 2 ** 24;

/** Positions, which may reach over two windows, must stay below 2^23. */
const MOST_ROWS = 2 ** 22;

export function checkCountable(shape: readonly number[]): void {
  const countable = shape[0] <= MOST_COUNTED && shape[1] <= MOST_ROWS;
  check(countable, 'shape', `at most ${MOST_COUNTED} windows of ${MOST_ROWS} rows`, shape);
}

function withStream<Result>(
  compiled: CompiledTransform,
  batch: Batch,
  options: DrawOptions,
  out: Float32Array | undefined,
  work: (frame: Frame, stream: Stream) => Result,
): Result {
  const { seed = 0, epoch = 0, offset = 0 } = options;
  check(Number.isSafeInteger(seed), 'seed', 'a whole number', seed);
  checkWhole('epoch', epoch, 0);
  checkWhole('offset', offset, 0);
  checkCountable(batch.shape);
  const overwritten = out !== undefined && overlap(out, batch.data);
  const bound = (frame: Frame): Result => {
    const input = streamOf(frame, batch, overwritten);
    return work(frame, bindCompiled(compiled, { frame, offset }, rootKey(seed, epoch, 0), input));
  };
  return withFrame(batch, bound, out);
}

function applyCompiled(
  compiled: CompiledTransform,
  batch: Batch,
  options: ApplyOptions = {},
): Batch {
  checkBatch(batch);
  check(Object(options) === options, 'options', 'an object', options);
  const { data } = batch;
  const { out = new Float32Array(data.length) } = options;
  if (!(out instanceof Float32Array && out.length === data.length)) {
    check(false, 'out', `a Float32Array of ${data.length}`, out);
  }
  // Written a little ahead of where it is read, `out` would overwrite windows still to come.
  const overtakes = out.byteOffset > data.byteOffset && overlap(out, data);
  return withStream(
    compiled,
    overtakes ? { ...batch, data: data.slice() } : batch,
    options,
    out,
    (frame, stream) => {
      drain(frame, stream, out);
      const result = { ...batch, data: out, shape: [...batch.shape] };
      if (stream.labels) result.labels = stream.labels.slice();
      if (stream.sampleLabels) result.sampleLabels = stream.sampleLabels.slice();
      return result;
    },
  );
}

export function createTransform(compiled: CompiledTransform): Transform {
  const transform: Transform = Object.freeze({
    name: compiled.node.name,
    apply: (batch: Batch, options?: ApplyOptions) => applyCompiled(compiled, batch, options),
    drawn(batch: Batch, options: DrawOptions = {}) {
      checkBatch(batch);
      return withStream(compiled, batch, options, undefined, ({ windows }, stream) =>
        Array.from({ length: windows }, (_, window) => stream.drawn(window)),
      );
    },
    toJSON: () => ({ version: AUGMENT_VERSION, ...structuredClone(compiled.node) }),
    toString: () => formatSpec(compiled.node),
  });
  COMPILED.set(transform, compiled);
  return transform;
}

export function nodeOf(name: string, options: Options): TransformNode {
  return Object.keys(options).length > 0 ? { name, options } : { name };
}

export interface Definition<Given extends Rules> {
  name: string;
  options: Given;
  /** Refuses options that do not go together. `given` lacks the defaults. */
  check?(settings: Settings<Given>, given: Options): void;
  reach?(settings: Settings<Given>): number;
  /** For a user's transform. */
  custom?: { module?: string };
  /** Checks the options against the batch, draws, and says how to apply the draws. */
  bind(settings: Settings<Given>, site: Site): Stream;
}

/** Puts the transform's name before what `work` complains of. */
function naming<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const unnamed = error instanceof InputError && !/^\w+: /.test(error.message);
    throw unnamed ? new InputError(`${name}: ${error.message}`) : error;
  }
}

export function define<Given extends Rules>(
  definition: Definition<Given>,
): TransformFactory<OptionsOf<Given>> {
  const { name, custom } = definition;
  const factory = (given?: OptionsOf<Given>): Transform => {
    const { options, settings } = settle(name, definition.options, given);
    naming(name, () => definition.check?.(settings, options));
    return createTransform({
      node: nodeOf(name, options),
      reach: definition.reach?.(settings) ?? 1,
      custom: custom ? [{ factory, module: custom.module }] : [],
      bind: (site) => naming(name, () => definition.bind(settings, site)),
    });
  };
  return Object.defineProperty(factory, 'name', { value: name });
}
