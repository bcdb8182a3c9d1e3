/** Writes CSV: text that a spreadsheet cannot take for a formula, and numbers quickly. */

const [MINUS, POINT, ZERO, COMMA] = [45, 46, 48, 44];
const POWERS = Float64Array.from({ length: 16 }, (_, power) => 10 ** power);
/** Room for the longest number that JavaScript prints, and a comma. */
const NUMBER_BYTES = 26;

/** One cell of text. A leading `=`, `+`, `-` or `@` gets the apostrophe by which spreadsheets mean text. */
export function csvText(text: string): string {
  const formula = /^\s*[=+\-@]|^[\t\r]/.test(text) && !/^-\d+(\.\d+)?$/.test(text);
  const safe = formula ? `'${text}` : text;
  // Semicolons and tabs are quoted too, since a spreadsheet may be set to split on them.
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function csvLine(cells: readonly (string | number)[]): string {
  return `${cells.map((cell) => (typeof cell === 'number' ? String(cell) : csvText(cell))).join(',')}\n`;
}

/** Writes `digits / 10 ** places` with no trailing zeros. */
function writeDecimal(out: Buffer, start: number, digits: number, places: number): number {
  let at = start;
  const whole = Math.floor(digits / POWERS[places]);
  let fraction = digits - whole * POWERS[places];
  let length = 1;
  while (whole >= POWERS[length]) length++;
  for (let i = length - 1, rest = whole | 0; i >= 0; i--) {
    const next = (rest / 10) | 0;
    out[at + i] = ZERO + rest - 10 * next;
    rest = next;
  }
  at += length;
  if (fraction === 0) return at;
  out[at++] = POINT;
  fraction |= 0;
  for (let i = places - 1; i >= 0; i--) {
    const next = (fraction / 10) | 0;
    out[at + i] = ZERO + fraction - 10 * next;
    fraction = next;
  }
  at += places;
  while (out[at - 1] === ZERO) at--;
  return at;
}

/** Few digits that read back as the same float32. A missing value is an empty cell. */
function writeSample(out: Buffer, start: number, value: number): number {
  if (Number.isNaN(value)) return start;
  let at = start;
  if (value < 0) out[at++] = MINUS;
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9))
    return at + out.write(String(Number(size.toPrecision(9))), at, 'latin1');
  let magnitude = size < 1 ? (size < 0.1 ? (size < 0.01 ? (size < 0.001 ? -3 : -2) : -1) : 0) : 1;
  while (magnitude > 0 && size >= POWERS[magnitude]) magnitude++;
  // Seven significant digits nearly always do, and nine always.
  for (let places = Math.max(0, 7 - magnitude); ; places++) {
    const digits = Math.floor(size * POWERS[places] + 0.5);
    if (Math.fround(digits / POWERS[places]) === size) return writeDecimal(out, at, digits, places);
  }
}

/** To the nanosecond. */
function writeTime(out: Buffer, at: number, seconds: number): number {
  if (!(seconds >= 0 && seconds < 9e6)) return at + out.write(String(seconds), at, 'latin1');
  return writeDecimal(out, at, Math.round(seconds * 1e9), 9);
}

/** Rows of a time and samples. `endings` has the bytes that finish each row, its line end included. */
export function csvRows(
  times: Float64Array,
  samples: Float32Array,
  endings: readonly Uint8Array[],
): Buffer {
  const width = samples.length / times.length;
  const endingBytes = endings.reduce((sum, { length }) => sum + length, 0);
  const out = Buffer.allocUnsafe(times.length * (width + 1) * NUMBER_BYTES + endingBytes);
  let at = 0;
  for (let row = 0, from = 0; row < times.length; row++) {
    at = writeTime(out, at, times[row]);
    for (let c = 0; c < width; c++) {
      out[at++] = COMMA;
      at = writeSample(out, at, samples[from++]);
    }
    const end = endings[row];
    for (let i = 0; i < end.length; i++) out[at++] = end[i];
  }
  return out.subarray(0, at);
}
