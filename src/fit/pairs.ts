/**
 * Pairs of windows for contrastive learning, found with no labels. What was recorded a few seconds apart, or
 * at the same moment on another part of the body, is usually the same activity.
 */
import { follows } from '../data/continuity.js';
import { groupsOf } from '../data/group-by.js';
import { subjectAt, type WindowSet } from '../data/window-set.js';
import { createRandom } from '../signal/random.js';
import type { Feed } from './stage.js';

export interface Pairing {
  /** A window's partner starts at most this far from it. With 0 it is the window itself. */
  neighbourSeconds: number;
  /** Windows come in runs of this many from one person, so that a batch cannot be sorted by its people alone. */
  perSubject: number;
}

interface Moment {
  /** Windows with the same one are on one clock. */
  clock: string;
  seconds: number;
}

/** Ready-cut windows have no trustworthy times, so they are on one clock only while they overlap. */
function momentsOf(set: WindowSet): Moment[] {
  const { recordingOf, times, hop, rateHz, preset } = set;
  const moments: Moment[] = [];
  for (let window = 0; window < times.length; window++) {
    const last = moments[window - 1];
    moments.push(
      !preset?.precut
        ? { clock: `${recordingOf[window]}`, seconds: times[window] }
        : follows(set, window)
          ? { clock: last.clock, seconds: last.seconds + hop / rateHz }
          : { clock: `${recordingOf[window]} ${times[window]}`, seconds: 0 },
    );
  }
  return moments;
}

export class Pairs {
  /** The windows by clock and then by time. Each one's possible partners are a range of it, around its own place. */
  private readonly inTime: Uint32Array;
  private readonly ranges: { from: number; own: number; to: number }[] = [];
  private readonly bySubject: number[][];
  /** Both feeds of a stage ask for each epoch's anchors. */
  private latest?: { seed: number; epoch: number; anchors: Uint32Array };

  constructor(
    set: WindowSet,
    private readonly pairing: Pairing,
  ) {
    const windows = [...set.starts.keys()];
    const moments = momentsOf(set);
    const sorted = groupsOf(windows, (window) => moments[window].clock).flatMap((own) =>
      own.sort((a, b) => moments[a].seconds - moments[b].seconds),
    );
    const near = (a: number, b: number): boolean =>
      a === b ||
      (pairing.neighbourSeconds > 0 &&
        moments[a].clock === moments[b].clock &&
        Math.abs(moments[a].seconds - moments[b].seconds) <= pairing.neighbourSeconds);
    let [from, to] = [0, 0];
    this.ranges.length = sorted.length;
    sorted.forEach((window, own) => {
      while (!near(sorted[from], window)) from++;
      to = Math.max(to, own);
      while (to < sorted.length && near(sorted[to], window)) to++;
      this.ranges[window] = { from, own, to };
    });
    this.inTime = Uint32Array.from(sorted);
    // Where nobody is named, a recording is at least one person's.
    const personOf = (window: number): string | number =>
      subjectAt(set, window) ?? set.recordingOf[window];
    this.bySubject = groupsOf(windows, personOf);
  }

  /** Every window once. */
  anchors(seed: number, epoch: number): Uint32Array {
    if (this.latest?.seed === seed && this.latest.epoch === epoch) return this.latest.anchors;
    const random = createRandom(seed, epoch, 'anchors');
    const { perSubject } = this.pairing;
    const runs = this.bySubject.flatMap((windows) => {
      const own = random.shuffle([...windows]);
      return Array.from({ length: Math.ceil(own.length / perSubject) }, (_, run) =>
        own.slice(run * perSubject, (run + 1) * perSubject),
      );
    });
    this.latest = { seed, epoch, anchors: Uint32Array.from(random.shuffle(runs).flat()) };
    return this.latest.anchors;
  }

  /** One for each of the epoch's anchors: another window where there is one near enough. */
  partners(seed: number, epoch: number): Uint32Array {
    const random = createRandom(seed, epoch, 'partners');
    return this.anchors(seed, epoch).map((anchor) => {
      const { from, own, to } = this.ranges[anchor];
      if (to - from === 1) return anchor;
      const place = from + random.integer(to - from - 1);
      return this.inTime[place < own ? place : place + 1];
    });
  }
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
