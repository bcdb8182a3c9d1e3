/** What takes a sensor's values to standard units and sign, and the notice that says why. */
import {
  AXES,
  isAcceleration,
  standardUnit,
  triad,
  unitFactor,
  type VectorSensor,
} from '../../data/units.js';
import { quoted } from '../../data/words.js';
import type { Channel } from '../../signal/channels.js';
import type { Scaling } from '../layout/layout.js';
import { nameWords } from '../vocabulary/file-names.js';
import type { Context } from './context.js';
import { mapChunks, type Part } from './part.js';

export interface UnitClaim {
  sensor: VectorSensor;
  /** The position in its channels' names. */
  position?: string;
  /** As the file, its recorder or its data set states it. */
  stated?: string;
  /** As the values show it. */
  inferred?: string;
  ios?: boolean;
}

/** A value is `raw * factor + offset`. */
export interface Conversion {
  channel: Channel;
  factor: number;
  offset?: number;
}

/** What the layout says: for the position if it can, and for `acc` for want of the very sensor. */
function scalingOf({ sensor, position }: UnitClaim, { options }: Context): Scaling | undefined {
  const { units = {}, path = '' } = options;
  const own = position ?? options.position;
  const place = `_${nameWords(own ?? path).join('_')}_`;
  const isHere = (prefix: string): boolean =>
    own ? place === `_${nameWords(prefix).join('_')}_` : place.includes(`_${prefix}_`);
  const sensors = isAcceleration(sensor) ? [sensor, 'acc'] : [sensor];
  const placed = sensors.flatMap((one) =>
    Object.keys(units).filter(
      (key) => key.endsWith(`_${one}`) && isHere(key.slice(0, -one.length - 1)),
    ),
  );
  return [...placed, ...sensors].map((key) => units[key]).find(Boolean);
}

/** For x, y and z. */
export function conversionsOf(file: string, claim: UnitClaim, context: Context): Conversion[] {
  const { options, notices, layout } = context;
  const { sensor, position, stated, inferred } = claim;
  const [given, standard] = [scalingOf(claim, context), standardUnit(sensor)];
  const unit = given?.unit ?? stated ?? (given ? standard : inferred);
  const factor = unit === undefined ? undefined : unitFactor(sensor, unit);
  layout.met.add(given);
  const key = position ? `${position}_${sensor}` : sensor;
  layout.guessed(file, { [key]: (given ?? stated) ? undefined : (inferred ?? null) });
  if (factor === undefined) {
    const cause = unit ? `is in ${quoted(unit)}` : 'has no stated unit and none can be inferred';
    const text = `${sensor} ${cause}, so its values pass through unchanged; --units ${sensor}=UNIT converts them`;
    notices[given || sensor === 'mag' ? 'note' : 'warn']('units', file, text);
  } else if (!given && !stated) {
    const evidence = sensor === 'gyro' ? 'its size' : 'the magnitude at rest';
    const text = `${sensor} states no unit; ${unit} was inferred from ${evidence}`;
    const more = `, and converted to ${standard}; --units ${sensor}=UNIT overrides that`;
    notices[factor === 1 ? 'note' : 'warn']('units', file, factor === 1 ? text : text + more);
  } else if (factor !== 1) {
    notices.note('units', file, `${sensor} was converted from ${unit} to ${standard}`);
  }
  if (!given && factor && inferred && factor !== unitFactor(sensor, inferred)) {
    const text = `${sensor} is said to be in ${unit}, but its values look like ${inferred}; if they are, give --units ${sensor}=${inferred}`;
    notices.warn('units', file, text);
  }
  const negate = isAcceleration(sensor) && (options.ios ?? claim.ios ?? false);
  if (negate)
    notices.note('sign', file, 'acceleration was negated, from the sign of iOS to the usual one');
  const of = (value: number | number[], axis: number): number =>
    (Array.isArray(value) ? value[axis] : value) * (factor ?? 1) * (negate ? -1 : 1);
  return AXES.map((_, axis) => ({
    channel: triad(sensor, position, factor !== undefined)[axis],
    factor: of(given?.scale ?? 1, axis),
    offset: of(given?.offset ?? 0, axis),
  }));
}

/** Readers apply the factors as they go. Offsets are rare, and so take a pass of their own. */
export function withOffsets(part: Part, conversions: readonly Conversion[]): Part {
  if (!conversions.some(({ offset }) => offset)) return part;
  const offsets = conversions.map(({ offset = 0 }) => offset);
  return mapChunks(part, (chunk) => ({
    ...chunk,
    samples: chunk.samples.map((value, at) => value + offsets[at % offsets.length]),
  }));
}
