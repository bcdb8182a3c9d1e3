/** A public data set of tables, whose files leave out what `hints` says. */
import type { Preset } from '../../data/dataset.js';
import { fileName, type Source } from '../files/source.js';
import { classify } from '../folder/classify.js';
import { groupSensors, openDevice } from '../folder/sensors.js';
import type { Context } from '../part/context.js';
import { type Format, type Part, withNames } from '../part/part.js';
import type { Hints } from '../table/recorders.js';

export function knownTables(known: {
  /** Of a file's name. Its group `subject` is the wearer. */
  name: RegExp;
  hints: Hints;
  preset: Preset;
  ownsFolder?: boolean;
  /** The files to read, if not all that have such a name. */
  choose?(claimed: Source[], context: Context): Source[];
  /** Adds what lies in other files. */
  finish?(part: Part, context: Context, all: readonly Source[]): Part | Promise<Part>;
}): Format {
  const { name, hints, preset, ownsFolder } = known;
  return {
    claims: (source) => name.test(fileName(source)),
    ownsFolder,
    async open(claimed, context, all) {
      const { tracks } = await classify(known.choose?.(claimed, context) ?? claimed, context, {
        hints,
      });
      const parts: Part[] = [];
      for (const device of groupSensors(tracks, context)) {
        const subject = name.exec(fileName(device[0].source))!.groups?.subject;
        const part = withNames(openDevice(device, context), { subject }, context);
        parts.push((await known.finish?.(part, context, all)) ?? part);
      }
      return { parts, preset };
    },
  };
}
