/**
 * A batch on its way through the kernels. It goes a few windows at a time, a tile, so that each is
 * read once, stays in cache for every step, and is written once. Arrays from `allocate` are read and
 * written where they lie, and others are copied a tile at a time.
 */
import { workspaceOf } from '../wasm/allocate.js';
import type { SignalKernels } from '../wasm/generated/signal.js';
import { OutOfRoom, workspace, type Workspace } from '../wasm/workspace.js';
import type { Batch } from './batch.js';
import type { Channel } from './channels.js';
import { check, checkPositive } from './checks.js';

/** 48 KB. Smaller tiles spend more time in JavaScript, and larger ones gain nothing. */
const TILE_VALUES = 12288;

export interface Frame {
  readonly space: Workspace;
  readonly kernels: SignalKernels;
  readonly windows: number;
  /** The most windows that one call of a kernel gets. */
  readonly tile: number;
  readonly time: number;
  readonly channelCount: number;
  /** Values in a window. */
  readonly size: number;
  readonly channels: readonly Channel[] | undefined;
  readonly rateHz: number | undefined;
}

/** Takes `count` windows from the address x to the address y. */
export type TileWork = (y: number, x: number, count: number) => void;

export function checkBatch(batch: Batch): void {
  check(Object(batch) === batch, 'batch', 'an object with data and shape', batch);
  const { data, shape, rateHz, channels, labels, sampleLabels } = batch;
  check(data instanceof Float32Array, 'data', 'a Float32Array', data);
  const sound = (length: number, axis: number): boolean =>
    Number.isInteger(length) && length >= Math.min(axis, 1);
  const listed = shape?.length === 3 && [0, 1, 2].every((axis) => sound(shape[axis], axis));
  check(listed, 'shape', '[windows, time, channels] in whole numbers', shape);
  const [windows, time, channelCount] = shape;
  if (data.length !== windows * time * channelCount) {
    check(false, 'shape', `three numbers whose product is data's length, ${data.length}`, shape);
  }
  if (rateHz !== undefined) checkPositive('rateHz', rateHz);
  if (channels !== undefined) {
    const described = channels?.length === channelCount && channels.every?.((one) => one?.sensor);
    check(described, 'channels', `${channelCount} descriptions, each with a sensor`, channels);
  }
  if (labels !== undefined) {
    const rows = labels instanceof Float32Array && (labels.length % windows || 0) === 0;
    check(rows, 'labels', `a Float32Array of [${windows}, classes]`, labels);
  }
  if (sampleLabels !== undefined) {
    const rows = sampleLabels instanceof Int32Array && sampleLabels.length === windows * time;
    check(rows, 'sampleLabels', `an Int32Array of [${windows}, ${time}]`, sampleLabels);
  }
}

type Layout = Pick<Batch, 'shape' | 'channels' | 'rateHz'>;

/**
 * Runs `work` and frees the memory that it reserved. It runs in the memory of `out`, or else of the
 * batch's data, if either came from `allocate`. Where that is too small it starts again elsewhere, so
 * it must reserve all that it needs before it writes to `out`.
 */
export function withFrame<Result>(
  batch: Layout & { data?: Float32Array },
  work: (frame: Frame) => Result,
  out?: Float32Array,
): Result {
  const home = (out && workspaceOf(out)) ?? (batch.data && workspaceOf(batch.data));
  try {
    if (home) return runIn(home, batch, work);
  } catch (error) {
    if (!(error instanceof OutOfRoom)) throw error;
  }
  return runIn(workspace(), batch, work);
}

function runIn<Result>(
  space: Workspace,
  { shape, channels, rateHz }: Layout,
  work: (frame: Frame) => Result,
): Result {
  const [windows, time, channelCount] = shape;
  const size = time * channelCount;
  const tile = Math.max(1, Math.min(windows, Math.floor(TILE_VALUES / size)));
  const { kernels } = space;
  return space.scoped(() =>
    work({ space, kernels, windows, tile, time, channelCount, size, channels, rateHz }),
  );
}

export function rateOf({ rateHz }: { readonly rateHz?: number }): number {
  check(rateHz !== undefined, "The batch's rateHz", 'given for anything stated in hertz', rateHz);
  return rateHz;
}

/** Runs `work`, which must leave x as it is, on every tile of `data`, into new windows of `size` values. */
export function mapTiles(
  frame: Frame,
  data: Float32Array,
  work: TileWork,
  size = frame.size,
): Float32Array {
  const { space, tile, windows } = frame;
  const from = space.addressOf(data);
  const x = from ?? space.reserve(tile * frame.size);
  const y = space.reserve(tile * size);
  const result = new Float32Array(windows * size);
  for (let first = 0; first < windows; first += tile) {
    const count = Math.min(tile, windows - first);
    const [start, end] = [first * frame.size, (first + count) * frame.size];
    if (from === undefined) space.write(x, data.subarray(start, end));
    work(y, from === undefined ? x : x + 4 * start, count);
    result.set(space.view(y, count * size), first * size);
  }
  return result;
}

export function overlap(a: Float32Array, b: Float32Array): boolean {
  const meet =
    a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
  return meet && a.buffer === b.buffer;
}

export const roundUp = (value: number, multiple: number): number =>
  Math.ceil(value / multiple) * multiple;
