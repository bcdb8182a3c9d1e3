/** What each column of a recording or batch measures. */

/** `acc` includes gravity and `linacc` does not. Anything that is not a 3-D vector is `other`. */
export type Sensor = 'acc' | 'linacc' | 'gravity' | 'gyro' | 'mag' | 'other';

export type Axis = 'x' | 'y' | 'z';

export interface Channel {
  /** The column name in the clean table: `acc_x`, `torso_gyro_z`, `pressure`. */
  readonly name: string;
  readonly sensor: Sensor;
  /** Absent on scalar channels. */
  readonly axis?: Axis;
  /** Where on the body the device sits. Channels with one position belong to one rigid device. */
  readonly position?: string;
  /** `m/s²` or `rad/s` once converted; absent when no unit was declared and none could be known. */
  readonly unit?: string;
}

export interface Triad {
  /** The columns of x, y and z. */
  readonly columns: readonly number[];
  /** Counts from 0. Triads of one device rotate together. */
  readonly device: number;
}

/**
 * The complete 3-D vectors among `channels`. Given only a count, consecutive channels form the
 * triads of one device, and any left over are scalars.
 */
export function triadsOf(channels: readonly Channel[] | number): Triad[] {
  const triads: Triad[] = [];
  if (typeof channels === 'number') {
    for (let x = 0; x + 3 <= channels; x += 3)
      triads.push({ columns: [x, x + 1, x + 2], device: 0 });
    return triads;
  }
  const positions: (string | undefined)[] = [];
  const taken = new Set<number>();
  channels.forEach(({ sensor, axis, position }, x) => {
    if (sensor === 'other' || axis !== 'x') return;
    const columnOf = (wanted: Axis): number =>
      channels.findIndex(
        (other, column) =>
          other.sensor === sensor &&
          other.position === position &&
          other.axis === wanted &&
          !taken.has(column),
      );
    const columns = [x, columnOf('y'), columnOf('z')];
    if (columns.includes(-1)) return;
    for (const column of columns) taken.add(column);
    if (!positions.includes(position)) positions.push(position);
    triads.push({ columns, device: positions.indexOf(position) });
  });
  return triads;
}
