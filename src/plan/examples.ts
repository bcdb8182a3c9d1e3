/** How a run's data becomes examples where the options do not say: takes or windows, and how long. */
import { defaultRate, DEFAULT_WINDOW, spanSamples, trainingSide } from '../data/cut.js';
import type { Dataset } from '../data/dataset.js';
import { groupBy } from '../data/group-by.js';
import {
  checkBackground,
  classNamed,
  occurrencesOf,
  quantile,
  recordedSeconds,
  secondsIn,
  withBackground,
} from '../data/occurrences.js';
import { takeLengths } from '../takes/cut.js';
import { printable, rounded } from '../data/words.js';
import { InputError } from '../errors.js';
import { METHODS } from '../fit/methods/index.js';
import { modelNameFor } from '../fit/models.js';
import { isBackbone, shortestWindow } from '../model/backbones/index.js';
import type { Request } from './request.js';

export interface Layout {
  /** With the unlabelled time given to the background. */
  dataset: Dataset;
  /** What is laid over the request to cut it. */
  cutting: Pick<Request, 'window' | 'hop' | 'rateHz'>;
  /** As the data spells it. */
  background?: string;
  /** Only for takes: the seconds up to which a recording counts as one. */
  longestTake?: number;
  /** Whether the events are long bouts among a background. */
  bouts?: boolean;
  /** A sentence that says why, where the data chose. */
  reason?: string;
}

/** Fewer samples than this say too little of any movement. */
const LEAST_SAMPLES = 8;
/** A class with fewer stretches may be a slip in the labels, and does not set the window. */
const LEAST_OCCURRENCES = 3;
/** An event that lasts for this many default windows is a bout, and its window is twice as long. */
const WINDOWS_IN_BOUT = 3;
/** Even where all takes are of one length, the window has room for a slower one in a stream. */
const ROOM = 1.25;
/** Longer takes are read at a lower rate. */
const MOST_TAKE_SAMPLES = 1024;

export function hidesLabels({ labelsPerClass, labelFraction }: Request): boolean {
  return (labelsPerClass ?? labelFraction) !== undefined;
}

function leastWindow(request: Request): number {
  const method = request.method === 'auto' ? undefined : request.method;
  const name = modelNameFor({ ...request, method }, method && METHODS[method].model);
  return Math.max(LEAST_SAMPLES, isBackbone(name) ? shortestWindow(name, request.modelOptions) : 0);
}

/** The window holds all but the longest twentieth of the takes at their own pace. */
function takesLayout(
  seconds: number[],
  request: Request,
  ownRateHz: number,
): Omit<Layout, 'dataset'> {
  if (request.peaks || request.labelRule || request.pool)
    throw new InputError('A take is one example. Leave out --peaks, --label-rule and --pool.');
  const [shortest, usual, long, longest] = [0, 0.5, 0.95, 1].map((share) =>
    quantile(seconds, share),
  );
  const span = Math.max(ROOM * usual, long);
  const rateHz =
    request.rateHz ?? (request.window ? ownRateHz : Math.min(ownRateHz, MOST_TAKE_SAMPLES / span));
  const window = request.window ?? Math.max(leastWindow(request), Math.ceil(span * rateHz));
  return {
    cutting: { rateHz, window, hop: request.hop ?? Math.ceil((usual * rateHz) / 10) },
    longestTake: Number(rounded(1.5 * longest)),
    reason:
      `Each recording is one example, a take (${rounded(shortest)} to ${rounded(longest)} s). ` +
      '--no-takes cuts them into windows instead.',
  };
}

/**
 * The window is no longer than the briefest class usually lasts, or than most of its recordings. Among
 * a background, which may look like anything for a moment, long bouts get a longer one.
 */
function windowsLayout(
  side: Dataset,
  request: Request,
  rateHz: number,
  background?: string,
): Omit<Layout, 'dataset'> {
  const events = occurrencesOf(side).filter(
    ({ label }) => label >= 0 && side.classes[label] !== background,
  );
  const [briefest] = [...groupBy(events, ({ label }) => label)]
    .filter(([, all]) => all.length >= LEAST_OCCURRENCES)
    .map(([label, all]) => {
      const room = all.map(({ recording }) =>
        recordedSeconds(side.recordings[recording], side.channels.length),
      );
      const usual = quantile(all.map(secondsIn), 0.5);
      return { name: side.classes[label], usual, seconds: Math.min(usual, quantile(room, 0.1)) };
    })
    .sort((a, b) => a.seconds - b.seconds);
  if (!briefest) return { cutting: {} };
  // A pure window has to lie wholly within an event.
  const seconds = briefest.seconds / (request.labelRule === 'pure' ? 2 : 1);
  const usual = spanSamples('--window', DEFAULT_WINDOW, rateHz);
  const fitting = Math.round(seconds * rateHz);
  const bouts = background !== undefined && fitting >= WINDOWS_IN_BOUT * usual;
  if (fitting >= usual && !bouts) return { cutting: {} };
  const window = Math.max(leastWindow(request), bouts ? 2 * usual : fitting);
  return {
    bouts,
    cutting: { window, hop: request.hop ?? Math.ceil(window / 4) },
    reason:
      `The window follows the labels: ${printable(briefest.name)} usually lasts ` +
      `${rounded(briefest.usual)} s. --window sets another.`,
  };
}

/** Only the training side has a say, and labels that a budget hides have none. */
export function layoutOf(given: Dataset, request: Request): Layout {
  const named = request.background;
  const dataset = named === undefined ? given : withBackground(given, named);
  const background = named && dataset.classes[classNamed(dataset.classes, named)];
  const { window, peaks, labelRule, pool, defaults, testSubjects } = request;
  // A search has no released result to repeat.
  const isReleased = defaults === 1 && request.method !== 'auto';
  const isOpen = !isReleased && window === undefined && dataset.preset?.window === undefined;
  const mayBeTakes = request.takes ?? (isOpen && !(peaks || labelRule || pool));
  const side = { ...dataset, recordings: trainingSide(dataset, testSubjects) };
  const rateHz = (): number => request.rateHz ?? defaultRate(dataset, testSubjects);

  const lengths = mayBeTakes ? takeLengths(side, background) : undefined;
  if (lengths?.seconds.length && (request.takes ?? lengths.likely))
    return { dataset, background, ...takesLayout(lengths.seconds, request, rateHz()) };
  if (background) checkBackground(dataset, background);
  if (!isOpen || hidesLabels(request) || side.recordings.length === 0)
    return { dataset, background, cutting: {} };
  return { dataset, background, ...windowsLayout(side, request, rateHz(), background) };
}
