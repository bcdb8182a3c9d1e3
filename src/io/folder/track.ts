/** A track is one stream of motion in one file, known well enough to be grouped and not yet read. */
import { nameKey } from '../../data/classes.js';
import { InputError } from '../../errors.js';
import type { Source } from '../files/source.js';
import { type Context, quietly } from '../part/context.js';
import type { Part, Span } from '../part/part.js';
import type { Table } from '../table/schema.js';
import { tablePart } from '../table/table.js';
import type { Facts } from '../vocabulary/facts.js';

export interface Track {
  source: Source;
  /** Its name within a file that holds several. */
  stream?: string;
  /** As in `acc` or `wrist_gyro`. */
  sensors: string[];
  facts?: Facts;
  /** What the head of the file showed. */
  span?: Span;
  open(context: Context): Part;
}

/** The tracks of one device in one recording. The first gives the device its name. */
export type Device = Track[];

export function tableTrack(table: Table): Track {
  const { source, stream, columns, hints: facts, span } = table;
  const sensors = columns.triads.map(({ sensor, position }) =>
    position ? `${position}_${sensor}` : sensor,
  );
  return { source, stream, sensors, facts, span, open: (context) => tablePart(table, context) };
}

/** The track's span, read on until it passes `until`. Undefined if it cannot be read now. */
export async function spanOf(
  track: Track,
  context: Context,
  until = -Infinity,
): Promise<Span | undefined> {
  const known = track.span;
  if (track.source.live) return undefined;
  if (known && (known.whole || known.end >= until)) return known;
  let span: Span | undefined;
  try {
    for await (const { recording, times } of track.open(quietly(context)).read()) {
      const { start, origin, subject, device } = recording;
      const dated = known?.dated ?? start !== undefined;
      const zero = dated && start ? start.seconds : (origin?.base ?? 0) + (origin?.offset ?? 0);
      const stated = {
        subject: subject && nameKey(subject),
        position: device?.position ?? known?.position,
      };
      span ??= { ...known, ...stated, start: zero + times[0], end: -Infinity, dated, whole: false };
      span.end = Math.max(span.end, zero + times[times.length - 1]);
      if (span.end >= until) return (track.span = span);
    }
  } catch (error) {
    // Reading it in earnest reports the cause.
    if (error instanceof InputError) return undefined;
    throw error;
  }
  return (track.span = span && { ...span, whole: true });
}
