/** Which of a data set's channels go into windows. */
import { InputError } from '../errors.js';
import type { Channel } from '../signal/channels.js';
import { listed } from './words.js';

/** A magnetometer, a thermometer or a battery tells where and when, which a model would learn instead. */
const USED_UNASKED = ['acc', 'linacc', 'gyro'];

export function answersTo({ name, sensor, position }: Channel, given: string): boolean {
  const wanted = given.trim().toLowerCase();
  const names = sensor === 'other' ? [name] : [name, sensor, position, `${position}_${sensor}`];
  return wanted === 'all' || names.some((one) => one?.toLowerCase() === wanted);
}

/**
 * The columns for names such as `acc_x`, `gyro`, `torso`, `torso_acc` or `all`, in their order.
 * With no names: the accelerometers and gyroscopes, or everything if there are none.
 */
export function chooseChannels(channels: readonly Channel[], names?: readonly string[]): number[] {
  const columns = [...channels.keys()];
  if (!names || names.length === 0) {
    const motion = columns.filter((column) => USED_UNASKED.includes(channels[column].sensor));
    return motion.length > 0 ? motion : columns;
  }
  const chosen = names.flatMap((name) => {
    const found = columns.filter((column) => answersTo(channels[column], name));
    if (found.length > 0) return found;
    throw new InputError(
      `--channels names ${name}, which the data lacks. It has ${channelsText(channels)}.`,
    );
  });
  return [...new Set(chosen)];
}

function withTriadsAs(channels: readonly Channel[], replacement: string): string[] {
  const names = channels.map(({ name }) => `${name}\n`).join('');
  return names
    .replace(/^(.*)_x\n\1_y\n\1_z$/gm, replacement)
    .split('\n')
    .slice(0, -1);
}

/** The names by which `--channels` chooses these: `acc`, `wrist_gyro`, `pressure`. */
export function channelNames(channels: readonly Channel[]): string[] {
  return withTriadsAs(channels, '$1');
}

/** A list in which each triad is one item: `acc_x/y/z, pressure`. */
export function channelsText(channels: readonly Channel[]): string {
  return listed(withTriadsAs(channels, '$1_x/y/z'), 24);
}
