/** Finds where a recording's rate changes for good, as when a phone's screen goes off. */
import { gapSeconds, nominalRate, typicalStep } from '../../data/rate.js';

const BLOCK = 32;
/** A new rate must last two blocks and this long, so that a phone catching up is no change. */
const LEAST_SECONDS = 0.6;
/** Less than this is handled well enough by interpolating at the old rate. */
const FACTOR = 1.4;

function blockStep(times: Float64Array, from: number, gap: number): number {
  let [sum, count] = [0, 0];
  for (let row = from; row < from + BLOCK; row++) {
    const step = times[row + 1] - times[row];
    if (step > gap) continue;
    sum += step;
    count++;
  }
  return count > BLOCK / 2 ? sum / count : (times[from + BLOCK] - times[from]) / BLOCK;
}

/** The first row of the next rate, or the number of rows if `step` holds throughout. */
function nextChange(times: Float64Array, from: number, step: number): number {
  const gap = gapSeconds(1 / step);
  const side = (other: number): number =>
    other > FACTOR * step ? 1 : other < step / FACTOR ? -1 : 0;
  for (let block = from; block + 2 * BLOCK < times.length; block += BLOCK) {
    const direction = side(blockStep(times, block, gap));
    if (direction === 0) continue;
    let end = block + BLOCK;
    const lasts = (): boolean =>
      end >= block + 2 * BLOCK && (end - block) * blockStep(times, block, gap) >= LEAST_SECONDS;
    while (!lasts() && end + BLOCK < times.length && side(blockStep(times, end, gap)) === direction)
      end += BLOCK;
    if (!lasts()) {
      block = end - BLOCK;
      continue;
    }
    const changed = (row: number): boolean => side(times[row + 1] - times[row]) === direction;
    let row = Math.max(from, block - BLOCK);
    while (row < block + BLOCK && !(changed(row) && changed(row + 1) && changed(row + 2))) row++;
    return row;
  }
  return times.length;
}

export interface Section {
  from: number;
  to: number;
  rateHz: number;
}

/** `rateHz` is the rate so far, if rows have come before. A section's rate is NaN if it has one row. */
export function rateSections(times: Float64Array, rateHz?: number): Section[] {
  const sections: Section[] = [];
  for (let from = 0; from < times.length; rateHz = undefined) {
    const step = rateHz ? 1 / rateHz : typicalStep(times.subarray(from, from + 2 * BLOCK + 1));
    let to = nextChange(times, from, step);
    // A new section is at least as long as what it was measured on, so the search always moves on.
    if (!rateHz && to < from + BLOCK) to = nextChange(times, from + 2 * BLOCK, step);
    const measured = rateHz ?? nominalRate(1 / typicalStep(times.subarray(from, to)));
    const last = sections.at(-1);
    if (last && !(Math.abs(Math.log(measured / last.rateHz)) > Math.log(FACTOR) / 2)) last.to = to;
    else if (to > from) sections.push({ from, to, rateHz: measured });
    from = to;
  }
  return sections;
}
