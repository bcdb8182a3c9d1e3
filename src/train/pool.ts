/** Treats each position, or each sensor, as a recording of its own, for pre-training across them. */
import { InputError } from '../errors.js';
import { type Triad, triadsOf } from '../signal/channels.js';
import { channelsText } from '../data/choose-channels.js';
import { joinArrays, pickColumns } from '../data/rows.js';
import { triad, type VectorSensor } from '../data/units.js';
import { selectWindows, type WindowSet } from '../data/window-set.js';

/**
 * `positions` keeps the sensors that every position has. `sensors` makes each triad three channels,
 * under the first one's name. Split first and pool the training side: the copies of one moment
 * belong on one side.
 */
export function poolWindows(
  set: WindowSet,
  across: 'positions' | 'sensors' = 'positions',
): WindowSet {
  const triads = triadsOf(set.channels);
  const sensorOf = ({ columns }: Triad): VectorSensor =>
    set.channels[columns[0]].sensor as VectorSensor;
  let groups = triads.map((one) => [one]);
  if (across === 'positions') {
    const devices = [...new Set(triads.map(({ device }) => device))];
    const find = (device: number, sensor: VectorSensor): Triad | undefined =>
      triads.find((one) => one.device === device && sensorOf(one) === sensor);
    const common = [...new Set(triads.map(sensorOf))].filter((sensor) =>
      devices.every((device) => find(device, sensor)),
    );
    groups = devices.map((device) => common.map((sensor) => find(device, sensor)!));
  }
  if (!groups[0]?.length) {
    throw new InputError(
      `Pooling across ${across} needs a three-axis sensor in each; the data has ${channelsText(set.channels)}.`,
    );
  }
  const [width, count] = [set.channels.length, set.starts.length];
  const rows = set.samples.length / width;
  const copies = selectWindows(
    set,
    groups.flatMap(() => [...set.starts.keys()]),
  );
  const shifted = (row: number, index: number): number => row + Math.floor(index / count) * rows;
  return {
    ...copies,
    samples: joinArrays(
      groups.map((group) =>
        pickColumns(
          set.samples,
          width,
          group.flatMap(({ columns }) => columns),
        ),
      ),
    ),
    channels: groups[0].flatMap((one) =>
      triad(sensorOf(one), undefined, set.channels[one.columns[0]].unit !== undefined),
    ),
    stretchStarts: Uint32Array.from(
      groups.flatMap((_, copy) => Array.from(set.stretchStarts, (row) => row + copy * rows)),
    ),
    starts: copies.starts.map(shifted),
    limits: copies.limits?.map(shifted),
  };
}
