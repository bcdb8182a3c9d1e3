/** Recordings to and from imukit's clean table: `time,acc_x,...,label,subject`, in m/s² and rad/s. */
import { csvFormatRows, csvParseRows } from 'd3-dsv';
import type { Movement } from './movements.js';
import { commonChannels, pick, secondsOf, sliceRows, type Chunk } from './signal.js';

// The page holds a file in memory. The command line streams files of any size.
const MOST_BYTES = 50e6;

// Takes are saved this far apart, so that no window spans two of them.
const SECONDS_BETWEEN_TAKES = 5;

export interface Opened {
  recording: Chunk;
  /** Its labelled spans. */
  movements: Movement[];
}

function movementsIn(recording: Chunk, labels: readonly string[]): Movement[] {
  const { times } = recording;
  const takes = new Map<string, Chunk[]>();
  for (let from = 0, to = 1; from < labels.length; to++) {
    const step = times[to] - times[to - 1];
    if (labels[to] === labels[from] && step > 0 && step < SECONDS_BETWEEN_TAKES / 2) continue;
    const name = labels[from];
    if (name !== '' && to - from > 1)
      takes.set(name, [...(takes.get(name) ?? []), sliceRows(recording, from, to)]);
    from = to;
  }
  return [...takes].map(([name, list]) => ({ name, takes: list }));
}

export async function readRecording(file: File): Promise<Opened> {
  const refuse = (why: string): never => {
    throw new Error(
      `${file.name} ${why}. This page reads what "imukit convert FILE --out clean.csv" writes.`,
    );
  };
  if (file.size > MOST_BYTES)
    throw new Error(`${file.name} is over 50 MB. Use "imukit predict" for it.`);
  const [header = [], ...lines] = csvParseRows(await file.text());
  const rows = lines.filter((row) => row.join('') !== '');
  const channels = header.filter((name) => !['time', 'label', 'subject'].includes(name));
  if (!header.includes('time') || !channels.some((name) => /_[xyz]$/.test(name))) {
    refuse('has no columns such as time, acc_x, acc_y and acc_z');
  }
  if (rows.length < 2) refuse('has no samples');
  const numberAt = (row: number, name: string): number => {
    const cell = rows[row][header.indexOf(name)] ?? '';
    const value = cell.trim() === '' ? NaN : Number(cell);
    return Number.isFinite(value) ? value : refuse(`has no number for ${name} in row ${row + 1}`);
  };
  const width = channels.length;
  const recording = {
    channels,
    times: Float64Array.from(rows, (_, row) => numberAt(row, 'time')),
    samples: Float32Array.from({ length: rows.length * width }, (_, i) =>
      numberAt(Math.floor(i / width), channels[i % width]),
    ),
  };
  if (recording.times[1] - recording.times[0] >= 1) refuse('does not count its time in seconds');
  const labels = rows.map((row) =>
    (row[header.indexOf('label')] ?? '').replace(/^'(?=[=+\-@])/, '').trim(),
  );
  return { recording, movements: movementsIn(recording, labels) };
}

export function writeRecordings(movements: readonly Movement[]): string {
  const channels = commonChannels(movements.flatMap(({ takes }) => takes));
  const rows = [['time', ...channels, 'label']];
  let start = 0;
  for (const { name, takes } of movements) {
    // The apostrophe keeps a spreadsheet from running the name as a formula.
    const label = name.replace(/^(?=[=+\-@])/, "'");
    for (const take of takes) {
      const { samples, times } = pick(take, channels);
      times.forEach((time, row) => {
        const values = samples.subarray(row * channels.length, (row + 1) * channels.length);
        const cells = Array.from(values, (value) => value.toFixed(5));
        rows.push([(start + time - times[0]).toFixed(5), ...cells, label]);
      });
      start += secondsOf(take) + SECONDS_BETWEEN_TAKES;
    }
  }
  return `${csvFormatRows(rows)}\n`;
}
