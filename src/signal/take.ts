/** A take is a short recording of one movement. This makes one of any length into one window. */

/** `[length, width]` from `[rows, width]`: the same movement, faster or slower. */
export function stretch(samples: ArrayLike<number>, width: number, length: number): Float32Array {
  const rows = samples.length / width;
  const step = (rows - 1) / Math.max(1, length - 1);
  // A triangle that is one sample wide interpolates, and a wider one keeps a faster take from aliasing.
  const reach = Math.max(1, step);
  const stretched = new Float32Array(length * width);
  for (let row = 0; row < length; row++) {
    const middle = row * step;
    const from = Math.max(0, Math.ceil(middle - reach));
    const to = Math.min(rows - 1, middle + reach);
    for (let c = 0; c < width; c++) {
      let [sum, total] = [0, 0];
      for (let source = from; source <= to; source++) {
        const weight = reach - Math.abs(source - middle);
        sum += weight * samples[source * width + c];
        total += weight;
      }
      stretched[row * width + c] = sum / total;
    }
  }
  return stretched;
}
