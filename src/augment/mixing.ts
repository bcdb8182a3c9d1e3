/** What the transforms that mix two windows have in common: partners, shares and labels. */
import type { MixWork } from '../signal/fourier.js';
import { deriveKey } from '../signal/random.js';
import { draw } from './draws.js';
import { flag, number, type Rule } from './options.js';
import type { Site, Stream } from './stream.js';

export function mixingRules(alpha: number): {
  /** A window's own share is drawn from Beta(alpha, alpha). Larger values keep it nearer a half. */
  alpha: Rule<number>;
  /** One share for the whole batch, as in Hasegawa's paper, in place of one for each window. */
  perBatch: Rule<boolean>;
} {
  return { alpha: number(alpha, 0.001, 1000), perBatch: flag() };
}

/** The rows, of `time`, that a window keeps at this share. It rounds as the kernel does, ties to even. */
function ownRows(share: number, time: number): number {
  const rows = Math.fround(share * time);
  return rows % 1 === 0.5 ? 2 * Math.round(rows / 2) : Math.round(rows);
}

/** A partner may be any window, so everything before the mixing runs now, on the whole batch. */
function readWhole({ frame: { space, windows, tile, size }, input }: Site): number {
  const batch = space.reserve(windows * size);
  const spare = space.reserve(tile * size);
  for (let first = 0; first < windows; first += tile) {
    input.read(batch + 4 * first * size, spare, first, Math.min(tile, windows - first));
  }
  return batch;
}

export interface Mixer {
  tiles: MixWork;
  /** The same on the whole batch, where y may be the batch. */
  whole?(y: number, batch: number, partners: number, shares: number): void;
  /** It takes whole rows from one window or the other. */
  spliced?: boolean;
}

export function mixPairs(
  site: Site,
  { alpha, perBatch }: { alpha: number; perBatch: boolean },
  mixer: Mixer,
): Stream {
  const { frame, input, name } = site;
  const { tiles: mix, spliced = false } = mixer;
  const { space, kernels, windows, time, size } = frame;
  const shares = draw(site, 1, (...where) => kernels.drawBeta(...where, alpha));
  const partners = draw(site, 1, (y, key, first) =>
    kernels.drawOrder(y, deriveKey(key, 0), first, 1, windows),
  );
  const lambdas = space.view(shares.at(0), windows);
  if (perBatch) lambdas.fill(lambdas[0]);

  const batch = input.address ?? readWhole(site);
  const pairs = {
    shares: space.view(shares.at(0), windows),
    partners: space.view(partners.at(0), windows),
  };
  return {
    read: (y, _, first, count) =>
      mix(y, batch + 4 * first * size, batch, partners.at(first), shares.at(first), count),
    readAll(y = input.address === undefined ? batch : undefined) {
      if (y === undefined || !mixer.whole) return undefined;
      mixer.whole(y, batch, partners.at(0), shares.at(0));
      return y;
    },
    drawn: (window) => [
      ...input.drawn(window),
      { name, values: { partner: partners.value(window), lambda: shares.value(window) } },
    ],
    labels: input.labels && mixLabels(input.labels, pairs, spliced ? time : undefined),
    sampleLabels: input.sampleLabels && mixSampleLabels(input.sampleLabels, pairs, time, spliced),
  };
}

interface Pairs {
  shares: Float32Array;
  partners: Float32Array;
}

function mixLabels(
  labels: Float32Array,
  { shares, partners }: Pairs,
  splicedTime?: number,
): Float32Array {
  const mixed = new Float32Array(labels.length);
  const classes = labels.length / shares.length;
  for (let window = 0; window < shares.length; window++) {
    const share = splicedTime ? ownRows(shares[window], splicedTime) / splicedTime : shares[window];
    for (let k = 0; k < classes; k++) {
      const other = labels[partners[window] * classes + k];
      mixed[window * classes + k] = other + share * (labels[window * classes + k] - other);
    }
  }
  return mixed;
}

/** A sample keeps the label of the window that gave most of it. */
function mixSampleLabels(
  labels: Int32Array,
  { shares, partners }: Pairs,
  time: number,
  spliced: boolean,
): Int32Array {
  const mixed = labels.slice();
  shares.forEach((share, window) => {
    const own = spliced ? ownRows(share, time) : Math.round(share) * time;
    const other = partners[window] * time;
    mixed.set(labels.subarray(other + own, other + time), window * time + own);
  });
  return mixed;
}
