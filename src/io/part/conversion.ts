/** The factor that takes a sensor's values to standard units and sign, and the notice that says why. */
import {
  isAcceleration,
  SENSORS,
  standardUnit,
  unitFactor,
  type VectorSensor,
} from '../../data/units.js';
import { quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import type { Context } from './part.js';

/** Asks for values to pass through as they are. */
const RAW = 'raw';

/** The units that the caller gave. One for `acc` holds for all acceleration that has none of its own. */
export function givenUnits(entries: readonly string[] = []): Partial<Record<VectorSensor, string>> {
  const units: Partial<Record<VectorSensor, string>> = {};
  for (const entry of entries) {
    const [unit, name] = entry
      .split(/[=:]/)
      .map((part) => part.trim())
      .reverse();
    const sensor = SENSORS.find(
      (one) =>
        (name ?? one).toLowerCase() === one &&
        (unit === RAW || unitFactor(one, unit) !== undefined),
    );
    if (!sensor) {
      throw new InputError(
        `--units ${quoted(entry)} is not known. Give acc=m/s2, g or mg; gyro=rad/s, deg/s or mdps; ` +
          'mag=uT or gauss; counts as in acc=g/16384; or acc=raw to change nothing.',
      );
    }
    units[sensor] = unit;
  }
  return { linacc: units.acc, gravity: units.acc, ...units };
}

export interface UnitClaim {
  /** As the file, its recorder or its data set states it. */
  stated?: string;
  /** As the values show it. */
  inferred?: string;
  ios?: boolean;
}

export interface Conversion {
  factor: number;
  /** The result is in the standard unit. */
  converted: boolean;
}

export function conversionOf(
  file: string,
  sensor: VectorSensor,
  claim: UnitClaim,
  context: Context,
): Conversion {
  const { options, notices } = context;
  const given = givenUnits(options.units)[sensor];
  const unit = given ?? claim.stated ?? claim.inferred;
  const factor = unit === undefined ? undefined : unitFactor(sensor, unit);
  const standard = standardUnit(sensor);
  if (factor === undefined) {
    const cause =
      unit === undefined ? 'has no stated unit and none can be inferred' : `is in ${quoted(unit)}`;
    const text = `${sensor} ${cause}, so its values pass through unchanged; --units ${sensor}=UNIT converts them`;
    if (given === undefined && sensor !== 'mag') notices.warn('units', file, text);
    else notices.note('units', file, text);
  } else if ((given ?? claim.stated) === undefined) {
    const evidence = sensor === 'gyro' ? 'its size' : 'the magnitude at rest';
    const text = `${sensor} states no unit; ${unit} was inferred from ${evidence}`;
    if (factor === 1) notices.note('units', file, text);
    else
      notices.warn(
        'units',
        file,
        `${text}, and converted to ${standard}; --units ${sensor}=UNIT overrides that`,
      );
  } else if (factor !== 1) {
    notices.note('units', file, `${sensor} was converted from ${unit} to ${standard}`);
  }
  const negate = isAcceleration(sensor) && (options.ios ?? claim.ios ?? false);
  if (negate)
    notices.note('sign', file, 'acceleration was negated, from the sign of iOS to the usual one');
  return { factor: (factor ?? 1) * (negate ? -1 : 1), converted: factor !== undefined };
}
