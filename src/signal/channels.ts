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
