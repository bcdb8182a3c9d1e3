/** What a contrastive or self-supervised method looks at: which windows go together, and through which transforms. */
import { Pairs, type Pairing } from './pairs.js';
import type { WindowSet } from '../data/window-set.js';
import { boolean, count, listOf, numberFrom, text, withDefault } from '../options/rules.js';
import type { Context } from './context.js';
import { viewOf } from './policies.js';
import type { Feed } from './stage.js';

/** Stronger than a classifier's, so that a window cannot be known by the angle of the strap. */
const VIEW = 'crop,rotate(maxDegrees=45),scale';

/** As in the papers: the first view is the window as it is. */
export const RAW = withDefault(boolean, false);

export const PAIRING_OPTIONS = {
  /** A positive starts at most this far from its anchor. With 0 it is the same window. */
  neighbourSeconds: withDefault(numberFrom(0), 6),
  /** Windows come in runs of this many from one person, and so do the negatives. */
  perSubject: withDefault(count, 64),
};

export const VIEW_OPTIONS = { views: listOf(text, 2, 2), raw: RAW, ...PAIRING_OPTIONS };

/** `--augment` where it names a transform. */
export function viewSpec({ settings: { givenAugment } }: Context, usual = VIEW): string {
  return givenAugment === undefined || givenAugment.trim() === 'none' ? usual : givenAugment;
}

/** The two views that a contrastive method compares. `raw` is Wang's pair. */
export function viewPair(
  context: Context,
  { views, raw }: { views?: readonly string[]; raw: boolean },
): Feed['views'] {
  const own = viewSpec(context);
  return (views ?? (raw ? ['none', viewSpec(context, 'resample')] : [own, own])).map(viewOf);
}

/** The first view is of a window and the others are of its partner. Joined, the feeds' batches are in that order. */
export function pairedFeeds(windows: WindowSet, views: Feed['views'], pairing: Pairing): Feed[] {
  const feed = { windows, views, labelled: false };
  if (pairing.neighbourSeconds === 0 && pairing.perSubject === 1) return [feed];
  const pairs = new Pairs(windows, pairing);
  const anchors: Feed = { ...feed, order: (seed, epoch) => pairs.anchors(seed, epoch) };
  if (pairing.neighbourSeconds === 0 || views.length === 1) return [anchors];
  return [
    { ...anchors, views: views.slice(0, 1) },
    { ...feed, views: views.slice(1), order: (seed, epoch) => pairs.partners(seed, epoch) },
  ];
}
