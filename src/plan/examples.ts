/** How a run's data becomes examples where the options do not say: takes or windows, and how long. */
import {
  DEFAULT_WINDOW,
  defaultRate,
  spanSamples,
  trainingSide,
  windowAndHop,
} from '../data/cut.js';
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
import { printable, rounded } from '../data/words.js';
import { InputError } from '../errors.js';
import { isBackbone, shortestWindow } from '../model/backbones/index.js';
import { takeLengths } from '../takes/cut.js';
import { hidesLabels, type Examples, type Layer, type Plan } from './plan.js';
import type { Request } from './request.js';
import { withFacts } from './resolve.js';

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

function leastWindow({ model, modelOptions }: Plan): number {
  return Math.max(LEAST_SAMPLES, isBackbone(model) ? shortestWindow(model, modelOptions) : 0);
}

/** What the data chose. */
type Choice = Omit<Examples, 'cutting' | 'background'> & Pick<Request, 'window' | 'hop' | 'rateHz'>;

/** The window holds all but the longest twentieth of the takes at their own pace. */
function asTakes(seconds: number[], plan: Plan, ownRateHz: number): Choice {
  const { request } = plan;
  if (request.peaks || request.labelRule || request.pool)
    throw new InputError('A take is one example. Leave out --peaks, --label-rule and --pool.');
  const [shortest, usual, long, longest] = [0, 0.5, 0.95, 1].map((share) =>
    quantile(seconds, share),
  );
  const span = Math.max(ROOM * usual, long);
  const rateHz =
    request.rateHz ?? (request.window ? ownRateHz : Math.min(ownRateHz, MOST_TAKE_SAMPLES / span));
  const window = request.window ?? Math.max(leastWindow(plan), Math.ceil(span * rateHz));
  return {
    ...{ kind: 'takes', rateHz, window, hop: Math.ceil((usual * rateHz) / 10) },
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
function asWindows(side: Dataset, plan: Plan, rateHz: number, background?: string): Choice {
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
  if (!briefest) return {};
  // A pure window has to lie wholly within an event.
  const seconds = briefest.seconds / (plan.labelRule === 'pure' ? 2 : 1);
  const usual = spanSamples('--window', DEFAULT_WINDOW, rateHz);
  const fitting = Math.round(seconds * rateHz);
  const bouts = background !== undefined && fitting >= WINDOWS_IN_BOUT * usual;
  if (fitting >= usual && !bouts) return {};
  const window = Math.max(leastWindow(plan), bouts ? 2 * usual : fitting);
  return {
    ...{ kind: bouts ? 'bouts' : undefined, window, hop: Math.ceil(window / 4) },
    reason:
      `The window follows the labels: ${printable(briefest.name)} usually lasts ` +
      `${rounded(briefest.usual)} s. --window sets another.`,
  };
}

/**
 * The plan with its examples, and the data with its unlabelled time given to the background. The `held`
 * subjects have no say in either, and hidden labels do not affect the window's length.
 */
export function planExamples(
  given: Dataset,
  plan: Plan,
  held?: string[],
): { plan: Plan; dataset: Dataset } {
  if (given.recordings.length === 0) throw new InputError('The data has no recordings.');
  const { request, facts } = plan;
  const { background: named, takes }: Request = facts.pretrainsOnly ? {} : request;
  const dataset = named === undefined ? given : withBackground(given, named);
  const background = named && dataset.classes[classNamed(dataset.classes, named)];
  const { preset } = dataset;
  const side = { ...dataset, recordings: trainingSide(dataset, held) };
  const ownRateHz = request.rateHz ?? defaultRate(dataset, held);
  const isOpen =
    plan.rules.followsLabels &&
    !facts.pretrainsOnly &&
    (request.window ?? preset?.window) === undefined;
  const mayBeTakes = takes ?? (isOpen && !(request.peaks || request.labelRule || request.pool));
  const lengths = mayBeTakes ? takeLengths(side, background) : undefined;
  const isTakes = lengths?.seconds.length && (takes ?? lengths.likely);
  if (background && !isTakes) checkBackground(dataset, background);

  const followed = (): Choice =>
    isOpen && !hidesLabels(plan) ? asWindows(side, plan, ownRateHz, background) : {};
  const chosen = isTakes ? asTakes(lengths.seconds, plan, ownRateHz) : followed();
  const { window, hop, rateHz = ownRateHz, ...choice } = chosen;
  const lengthsAsked = { window: request.window ?? window, hop: request.hop ?? hop };
  const [length, step] = windowAndHop(preset, lengthsAsked, rateHz);
  const isOwn = window ?? (request.window === undefined && preset?.window);
  const cutting: Layer[] = [
    { from: 'data', options: { rateHz } },
    { from: isOwn ? 'data' : 'default', options: { window: length, hop: step } },
  ];
  return { dataset, plan: withFacts(plan, { examples: { ...choice, background, cutting } }) };
}
