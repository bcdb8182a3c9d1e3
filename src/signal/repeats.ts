/**
 * Among rows that share a timestamp, tells a row that was written twice from a sample that reads
 * the same as the one before, as those of a coarse sensor at rest do.
 */

/** This many rows under one stamp are a packet, or a tick of a coarse clock. */
const LEAST_PACKET = 4;

/** How many channels two rows of interleaved values have equal. Two missing values are equal. */
export function equalChannels(
  values: ArrayLike<number>,
  width: number,
  a: number,
  b: number,
): number {
  let equal = 0;
  for (let c = 0; c < width; c++) {
    const [first, second] = [values[a * width + c], values[b * width + c]];
    if (first === second || Object.is(first, second)) equal++;
  }
  return equal;
}

/**
 * The rows that only repeat another, in order. `values` holds the rows of one stamp, and `before`
 * is how many samples the stamp before it had, or 0 at the start.
 */
export function repeatedRows(values: ArrayLike<number>, width: number, before: number): number[] {
  const count = values.length / width;
  const same = (a: number, b: number): boolean => equalChannels(values, width, a, b) === width;
  const repeats: number[] = [];
  if (count < LEAST_PACKET) {
    for (let row = 1; row < count; row++) if (same(0, row) || same(row - 1, row)) repeats.push(row);
    return repeats;
  }
  let [coarse, still, resent] = [false, false, count === 2 * before];
  for (let row = 1; row < count; row++) {
    const equal = equalChannels(values, width, row - 1, row);
    if (equal < width) coarse ||= equal >= width >> 1;
    else {
      still ||= repeats[repeats.length - 1] === row - 1;
      repeats.push(row);
    }
    resent &&= row < before || same(row - before, row);
  }
  // One reading throughout is a sensor at rest, unless the clock has had a stamp for each sample.
  if (repeats.length === count - 1) return before === 1 ? repeats : [];
  if (resent) return Array.from({ length: before }, (_, row) => before + row);
  return coarse || still ? [] : repeats;
}
