/** The moments that suggestions are drawn from: all of a short data set, and a sample of a long one. */
import { drawEvenly } from '../../classical/examples.js';
import type { Random } from '../../signal/random.js';
import { firstWhere, lengthOf } from '../intervals.js';
import type { Catalogue, Entry } from '../recordings/catalogue.js';
import type { Moment } from './features.js';

const HOP_SECONDS = 2;
const INTENSITY_LEVELS = 16;

/** How far the channels swing in the block that holds a time. */
function swingAt({ blocks }: Entry, { spool, columns }: Catalogue, time: number): number {
  const block = Math.max(0, firstWhere(blocks.starts.length, (at) => blocks.starts[at] > time) - 1);
  let swing = 0;
  for (const column of columns) {
    const at = 2 * (block * spool.width + column);
    swing += Math.max(0, blocks.extremes[at + 1] - blocks.extremes[at]);
  }
  return swing;
}

/** Time in which a sensor is stuck or unworn is left out, unless there is no other. */
function everyMoment({ recordings }: Catalogue): Moment[] {
  const [sound, faulty]: Moment[][] = [[], []];
  recordings.forEach(({ recorded, faults }, recording) => {
    const idle = faults.filter(({ kind, sensor }) => kind !== 'clipped' && sensor.endsWith('acc'));
    for (const range of recorded) {
      const count = Math.max(1, Math.round(lengthOf(range) / HOP_SECONDS));
      for (let i = 0; i < count && lengthOf(range) > 0; i++) {
        const time = range.start + ((i + 0.5) * lengthOf(range)) / count;
        const isIdle = idle.some(({ start, end }) => time >= start && time < end);
        (isIdle ? faulty : sound).push({ recording, time });
      }
    }
  });
  return sound.length > 0 ? sound : faulty;
}

/**
 * At most `most` moments, in order. Where some must go, they go from the commonest levels of intensity,
 * so that a few seconds of vigorous movement in a week stay in.
 */
export function drawPool(catalogue: Catalogue, most: number, random: Random): Moment[] {
  const moments = everyMoment(catalogue);
  if (moments.length <= most) return moments;
  const intensities = moments.map(({ recording, time }) =>
    Math.sqrt(swingAt(catalogue.recordings[recording], catalogue, time)),
  );
  const highest = intensities.reduce((a, b) => Math.max(a, b), 1e-9);
  const levels = Array.from({ length: INTENSITY_LEVELS + 1 }, (): number[] => []);
  intensities.forEach((intensity, index) =>
    levels[Math.round((INTENSITY_LEVELS * intensity) / highest) || 0].push(index),
  );
  return drawEvenly(levels, most, random.integer(2 ** 31)).indices.map((index) => moments[index]);
}
