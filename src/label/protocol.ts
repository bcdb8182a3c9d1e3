/** What the server and its page send each other. The two come from one build, so none of this is public. */
import type { CalendarTime } from '../data/calendar.js';
import type { Channel } from '../signal/channels.js';
import type { Interval, Labels, Stretch, TimeRange } from './intervals.js';

export interface RecordingSummary {
  readonly name: string;
  readonly subject?: string;
  readonly start?: CalendarTime;
  readonly seconds: number;
  readonly rateHz: number;
  readonly gaps: readonly TimeRange[];
  readonly faults: readonly (TimeRange & { readonly kind: string; readonly sensor: string })[];
}

/** What does not change while the server runs. */
export interface Setup {
  /** The same for the same file and recordings. It keys what the browser remembers. */
  readonly identity: string;
  readonly file: string;
  readonly video?: string;
  readonly channels: readonly Channel[];
  readonly recordings: readonly RecordingSummary[];
}

export interface Suggestion extends Stretch {
  /** The class that the model gives most of it. There is none until two classes have labels. */
  readonly guess: string | null;
  /** The guess in detail, since a stretch may hold a brief event. */
  readonly parts: readonly Interval[];
}

export interface Predictions {
  readonly intervals: readonly Interval[];
  /** The view is so long that only some moments were looked at. These are not fit to become labels. */
  readonly coarse: boolean;
}

export interface Estimate {
  readonly macroF1: number;
  /** Its 95% interval. */
  readonly interval: readonly [number, number];
  /** What each fold leaves out. */
  readonly heldOut: 'people' | 'recordings' | 'stretches';
  /** Classes that are labelled in only one of those, which no fold can get right. */
  readonly untested: readonly string[];
  readonly labelledSeconds: number;
}

export interface Doubt extends Stretch {
  readonly label: string;
  /** What a model that never saw this label says, and with what share of its votes. */
  readonly guess: string;
  readonly confidence: number;
}

export interface Assessment {
  readonly estimate?: Estimate;
  readonly doubts: readonly Doubt[];
}

/** Each part has the revision of the labels that it was worked out from. */
export interface Guidance {
  readonly next?: { readonly revision: number; readonly suggestion?: Suggestion };
  readonly assessment?: Assessment & { readonly revision: number };
  readonly error?: string;
}

export type Training =
  | { readonly state: 'idle' }
  | { readonly state: 'running'; readonly share: number }
  | { readonly state: 'done'; readonly folder: string }
  | { readonly state: 'failed'; readonly error: string };

export interface Status {
  readonly revision: number;
  readonly outsideRevision: number;
  /** Only if the page has another revision. */
  readonly labels?: Labels;
  readonly problem?: string;
  readonly warnings: readonly string[];
  readonly guidance: Guidance;
  readonly training: Training;
}
