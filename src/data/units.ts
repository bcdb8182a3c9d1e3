/** The units that recorders use, and the factor that takes each to m/s², rad/s or µT. */
import type { Axis, Channel, Sensor } from '../signal/channels.js';

export const STANDARD_GRAVITY = 9.80665;
export const RADIANS_PER_DEGREE = Math.PI / 180;
export const AXES: readonly Axis[] = ['x', 'y', 'z'];

export type VectorSensor = Exclude<Sensor, 'other'>;

/** In the clean table's order. */
export const SENSORS: readonly VectorSensor[] = ['acc', 'linacc', 'gravity', 'gyro', 'mag'];

const ACCELERATION: [RegExp, number][] = [
  [/^(m\/?(s|sec)(-?2|\/s|s)|mps2|м\/с2)$/, 1],
  [/^(g|gs|g's|gn|g-?force)$/, STANDARD_GRAVITY],
  [/^(mg|milli-?g)$/, STANDARD_GRAVITY / 1000],
  [/^cm\/s2$/, 0.01],
  [/^mm\/s2$/, 0.001],
  [/^ft\/s2$/, 0.3048],
];
const ROTATION: [RegExp, number][] = [
  [/^(rad|radians?)(\/|per)?(s|sec|second)(-1)?$/, 1],
  [/^((deg|degrees?|grad|°|o|d|\ufffd)(\/|per)?(s|sec|second)(-1)?|dps)$/, RADIANS_PER_DEGREE],
  [/^(mdps|mdeg\/s)$/, RADIANS_PER_DEGREE / 1000],
  [/^mrad\/s$/, 0.001],
  [/^rpm$/, Math.PI / 30],
];
const FIELD: [RegExp, number][] = [
  [/^([uμ]t|microt(esla)?)$/, 1],
  [/^(g|gauss)$/, 100],
  [/^(mg|mgauss)$/, 0.1],
  [/^nt$/, 0.001],
  [/^mt$/, 1000],
  [/^(t|tesla)$/, 1e6],
];

export function isAcceleration(sensor: Sensor): boolean {
  return sensor === 'acc' || sensor === 'linacc' || sensor === 'gravity';
}

/** The sensors that change too fast for an old reading to stand in for a missing one. */
export function isInertial(sensor: Sensor): boolean {
  return isAcceleration(sensor) || sensor === 'gyro';
}

export function standardUnit(sensor: VectorSensor): string {
  return isAcceleration(sensor) ? 'm/s²' : sensor === 'gyro' ? 'rad/s' : 'µT';
}

/** More than a body-worn sensor reads, in the standard unit: 50 g, 4,600 deg/s or 5 mT. */
export function beyondRange(sensor: Sensor): number {
  return isAcceleration(sensor) ? 50 * STANDARD_GRAVITY : sensor === 'gyro' ? 80 : 5000;
}

/** Undefined for a unit that is not one of this sensor's. `g/16384` means 16,384 counts to a g. */
export function unitFactor(sensor: VectorSensor, unit: string): number | undefined {
  const plain = unit
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s^()*·_âÂ]/g, '')
    .replace('−', '-');
  const [, name, counts] = /^(.*?)(?:\/(\d+(?:\.\d+)?))?$/s.exec(plain)!;
  const known = isAcceleration(sensor) ? ACCELERATION : sensor === 'gyro' ? ROTATION : FIELD;
  const factor = known.find(([pattern]) => pattern.test(name))?.[1];
  const divisor = Number(counts ?? 1);
  return factor === undefined || divisor === 0 ? undefined : factor / divisor;
}

/** The x, y and z channels of a sensor, named as in the clean table. */
export function triad(sensor: VectorSensor, position?: string, converted = true): Channel[] {
  return AXES.map((axis) => ({
    name: [position, sensor, axis].filter(Boolean).join('_'),
    sensor,
    axis,
    ...(position && { position }),
    ...(converted && { unit: standardUnit(sensor) }),
  }));
}
