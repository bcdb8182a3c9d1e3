/**
 * The runs that a sweep is made of. A run is named by a hash of all that decides its result, so a
 * finished one is found again however the grid has grown, and never stands in for other data.
 */
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { cuttingOnce } from '../../data/cut.js';
import type { Dataset } from '../../data/dataset.js';
import { readModel } from '../../evaluate/read-model.node.js';
import { sortedKeys } from '../../fit/fingerprint.js';
import { encodeModel } from '../../model/file.js';
import { overlay } from '../../options/check.js';
import { hashedVersion } from '../../plan/defaults.js';
import type { Axis } from '../../report/sweep-result.js';
import { repeatsOf } from '../../train/cross-validate.js';
import type { RunConfig } from '../../train/run-config.js';
import { keepingValidation } from '../../train/split.js';
import { gridOf, sourceOf, type Cell, type Sweep } from './definition.js';

/** 64 bits: a million runs would collide once in forty million sweeps. */
const ID_LENGTH = 16;

export interface Job {
  id: string;
  config: RunConfig;
  /** The model file that `config.from` names. */
  encoder?: Uint8Array;
}

export interface PlannedRun extends Job {
  seed: number;
  /** Counted from 1. */
  fold?: number;
}

export interface ExpandedSweep {
  dataHash: string;
  axes: Axis[];
  cells: (Cell & { runs: PlannedRun[] })[];
}

export function hashOf(bytes: Uint8Array | string): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** Of the data as it was read. Where its files lie, and whether they are zipped, makes no difference. */
export function hashOfData({ channels, classes, rateHz, preset, recordings }: Dataset): string {
  const hash = createHash('sha256');
  hash.update(JSON.stringify([channels, classes, rateHz, preset], sortedKeys));
  for (const { subject, heldOut, rateHz, samples, times, labels } of recordings) {
    const arrays = [samples, times, labels];
    hash.update(JSON.stringify([subject, heldOut, rateHz, arrays.map((array) => array?.length)]));
    for (const array of arrays) if (array) hash.update(array);
  }
  return hash.digest('hex');
}

export async function expandSweep(dataset: Dataset, sweep: Sweep): Promise<ExpandedSweep> {
  const { root = '.', ...definition } = sweep;
  const { axes, cells } = gridOf(definition);
  const { seeds = [0], folds } = definition;
  const { read } = sourceOf(sweep);
  const dataHash = hashOfData(dataset);
  const cutter = cuttingOnce();

  // Every cell gets the same folds, so that cells differ by their options alone.
  const repeats = seeds.flatMap((seed) =>
    repeatsOf(dataset, { ...cells[0].config, seed, folds }, cutter).map(({ changes }, index) => ({
      changes,
      seed,
      fold: folds === undefined ? undefined : index + 1,
    })),
  );
  const encoders = new Map<string | undefined, Uint8Array>();
  for (const from of new Set(cells.flatMap(({ config }) => config.from ?? []))) {
    encoders.set(from, encodeModel((await readModel(resolve(root, from))).file));
  }

  const runsOf = ({ config: given }: Cell): PlannedRun[] => {
    const encoder = encoders.get(given.from);
    const from = given.from && resolve(root, given.from);
    // A GPU on one machine and none on the next would give one sweep two kinds of result.
    const own = overlay<RunConfig>({ backend: 'wasm' }, given, { from, read });
    const unpinned = { threads: undefined, workers: undefined, read: undefined };
    const defaults = hashedVersion(own.defaults);
    const decisive = { ...own, ...unpinned, defaults, from: encoder && hashOf(encoder) };
    return repeats.map(({ changes, seed, fold }) => {
      const key = JSON.stringify([dataHash, { ...decisive, ...changes }], sortedKeys);
      const config = keepingValidation(dataset, { ...own, ...changes }, cutter);
      return { id: hashOf(key).slice(0, ID_LENGTH), config, encoder, seed, fold };
    });
  };
  return { dataHash, axes, cells: cells.map((cell) => ({ ...cell, runs: runsOf(cell) })) };
}
