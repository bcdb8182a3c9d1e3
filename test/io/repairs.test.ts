import { cutWindows, openData, readData } from 'imukit/io';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { expectClose } from '../support/numbers.js';
import {
  expectSignal,
  fixed,
  HEADER,
  lines,
  readText,
  repairsOf,
  signal,
  text,
  timesOf,
  writeFiles,
} from '../support/recordings.js';

const root = scratchFolder();
const ROWS = lines();
const read = (rows, header = HEADER) => readText(root, text(header, rows));
const changed = (index, change) => ROWS.map((row, i) => (i === index ? change(row) : row));
const retimed = (index, time) => changed(index, (row) => row.replace(/[^,]+/, time));
const YEARS = '315360000.000';

test.for([
  ['a repeated row', [...ROWS.slice(0, 51), ...ROWS.slice(50)], { repeated: 1 }],
  [
    'a buffer sent twice',
    [...ROWS.slice(0, 150), ...ROWS.slice(50)],
    { unordered: 99, repeated: 100 },
  ],
  ['a swap', [ROWS[1], ROWS[0], ...ROWS.slice(2)], { unordered: 1 }],
  [
    'a late packet',
    [...ROWS.slice(0, 20), ...ROWS.slice(30, 130), ...ROWS.slice(20, 30), ...ROWS.slice(130)],
    { unordered: 10 },
  ],
  [
    'an early row',
    [ROWS[0], ROWS[150], ...ROWS.slice(1, 150), ...ROWS.slice(151)],
    { unordered: 149 },
  ],
  ['newest first', [...ROWS].reverse(), { unordered: 199 }],
  ['a repeated header', changed(99, (row) => `${row}\n${HEADER}`), { text: 1 }],
])('%s is repaired with nothing lost', async ([, rows, repairs]) => {
  const dataset = await read(rows);
  expectSignal(dataset);
  expect(repairsOf(dataset)).toEqual(repairs);
});

test.for([
  ['a time years ahead', retimed(70, YEARS), { stray: 1 }],
  ['a time years back', retimed(70, `-${YEARS}`), { stray: 1 }],
  ['a wrong last time', retimed(199, YEARS), { stray: 1 }],
  ['no time', retimed(70, ''), { 'no-time': 1 }],
  ['a short row', changed(70, (row) => row.slice(0, 20)), { 'cut-off': 1 }],
  ['two rows run together', changed(70, (row) => row + row), { overlong: 1 }],
  ['an empty last value', changed(199, (row) => row.replace(/[^,]+$/, '')), { missing: 1 }],
])('%s costs one row', async ([, rows, repairs]) => {
  const dataset = await read(rows);
  expectSignal(dataset, undefined, { rows: 199 });
  expect(repairsOf(dataset)).toEqual(repairs);
});

test("a spreadsheet's error in the first row is not taken for a header or a comment", async () => {
  const dataset = await read(
    retimed(0, '#DIV/0!').map((row) => `${row},walk,s1`),
    `${HEADER},label,subject`,
  );
  expect([dataset.classes, repairsOf(dataset)]).toEqual([['walk'], { 'no-time': 1 }]);
});

test('a wrong first time does not become the start', async () => {
  const dataset = await read(retimed(0, `-${YEARS}`));
  expectSignal(dataset, undefined, { rows: 199, start: 0.02 });
});

test('a last line that stops inside its last cell is dropped', async () => {
  expect(repairsOf(await readText(root, text(HEADER, ROWS).slice(0, -4)))).toEqual({
    'cut-off': 1,
  });
  const labelled = await readText(
    root,
    text(
      `${HEADER},label`,
      ROWS.map((row) => `${row},walk`),
    ).slice(0, -3),
  );
  expect([labelled.classes, repairsOf(labelled)]).toEqual([['walk'], { 'cut-off': 1 }]);
});

test('a short hole is interpolated, a long one becomes a gap, and neither is 0', async () => {
  const holed = (from, to) =>
    lines((t, values, i) => [
      t,
      ...(i >= from && i < to ? ['', 'NaN', 'oops', ...values.slice(3)] : values),
    ]);
  const short = await read(holed(70, 72));
  expectSignal(short, undefined, { tolerance: 0.02 });
  expect(repairsOf(short)).toEqual({ unreadable: 2, filled: 6 });
  const long = await read(holed(70, 100));
  expectSignal(long, undefined, { rows: 170 });
  expect(repairsOf(long)).toMatchObject({ missing: 30, gap: 1 });
});

test.for(['-9999', '999.9', '-99999.00'])('%s in place of readings is a hole', async (nines) => {
  const dataset = await read(
    lines((t, values, i) => [t, ...(i % 40 === 20 ? values.map(() => nines) : values)]),
    'time,ax,ay,az,gx,gy,gz',
  );
  expectSignal(dataset, undefined, { tolerance: 0.02 });
  expect(repairsOf(dataset)).toEqual({ placeholder: 30, filled: 30 });
});

test('nines that a sensor can read stay, as do other large values', async () => {
  const rows = lines((t, _, i) => [t, -999, i === 9 ? 99998 : 0, 0]);
  const counts = await read(rows, 'time,gx,gy,gz');
  expect([counts.recordings[0].samples[0], repairsOf(counts)]).toEqual([-999, {}]);
  const dataset = await read(rows, 'time,ax (mg),ay (mg),az (mg)');
  expectClose(dataset.recordings[0].samples.subarray(27, 30), [-9.7968, 980.645, 0], 1e-3);
  expect(repairsOf(dataset)).toEqual({});
});

test('a slow channel holds its last reading', async () => {
  const dataset = await read(
    lines((t, values, i) => [t, ...values, i % 50 === 10 ? 60 + i : '']),
    `${HEADER},pulse`,
  );
  const { samples } = dataset.recordings[0];
  expect([0, 59, 60, 199].map((row) => samples[7 * row + 6])).toEqual([70, 70, 120, 220]);
});

test('a gap of years is never filled, and no window spans it', async () => {
  const dataset = await read([...ROWS, ...lines(undefined, { start: 1e8 })]);
  const set = cutWindows(dataset, { window: 100, hop: 70, rateHz: 100 });
  expect([...set.times].map((time) => +time.toFixed(3))).toEqual(
    [0, 0.7, 1.4, 2.1, 2.8].flatMap((t) => [t, 1e8 + t]).sort((a, b) => a - b),
  );
  expect(set.samples.length).toBe(2 * 399 * 6);
});

test('a clock that starts again begins a new recording', async () => {
  const second = lines((t) => [t, ...fixed(signal(t + 0.3))], { rows: 60 });
  const dataset = await read([...ROWS, ...second, ...ROWS.slice(0, 30)]);
  expect(dataset.recordings.map(({ samples }) => samples.length / 6)).toEqual([200, 60, 30]);
  expect(repairsOf(dataset)).toEqual({ restart: 2 });
});

test.for([25, 200])(
  'a change from 50 to %i Hz is reported, and windows keep true time',
  async (hz) => {
    const dataset = await read([...ROWS, ...lines(undefined, { start: 4, hz, rows: 4 * hz })]);
    expect([dataset.recordings.map(({ rateHz }) => rateHz), repairsOf(dataset)]).toEqual([
      [50, hz],
      { 'rate-change': 1 },
    ]);
    const set = cutWindows(dataset, { rateHz: 50, window: 50, hop: 50 });
    const middles = [...set.starts].map((start) => set.samples[(start + 25) * 6]);
    expect(middles.length).toBeGreaterThanOrEqual(7);
    expectClose(
      middles,
      [...set.times].map((time) => signal(time + 0.5)[0]),
      0.01,
    );
  },
);

test('jitter and bursts do not hide the rate', async () => {
  const jittered = lines((t, values, i) => [(t + 0.008 * Math.sin(i * i)).toFixed(3), ...values], {
    rows: 2000,
  });
  const bursty = lines((_, values, i) => [200 * Math.floor(i / 10) + (i % 10), ...values], {
    rows: 2000,
  });
  const [uneven, spread] = [await read(jittered), await read(bursty)];
  expect([uneven.rateHz, repairsOf(uneven)]).toEqual([50, {}]);
  expect([spread.rateHz, repairsOf(spread)]).toEqual([50, { spread: 1800 }]);
  expectSignal(spread, undefined, { rows: 2000 });
});

test('another sample at one time is kept, and moves no other', async () => {
  const dataset = await read(changed(9, (row) => `${row}\n0.180,1,1,1,1,1,1`));
  const times = timesOf(dataset.recordings[0], 6);
  expectClose(times.slice(8, 13), [0.16, 0.18, 0.19, 0.2, 0.22], 1e-9);
  expect([times.length, repairsOf(dataset)]).toEqual([201, { spread: 1 }]);
});

const inPackets = (size, inner = 0) =>
  lines((_, values, i) => [
    ((i - (i % size)) / 50 + inner * (i % size)).toFixed(4),
    ...fixed(values),
  ]);

test.for([
  ['packets further apart than a gap', inPackets(25, 0.0002), { spread: 192 }],
  [
    'a row twice in a packet',
    inPackets(10).toSpliced(54, 0, inPackets(10)[53]),
    { spread: 180, repeated: 1 },
  ],
  [
    'a packet sent twice',
    inPackets(10).toSpliced(60, 0, ...inPackets(10).slice(50, 60)),
    { spread: 180, repeated: 10 },
  ],
  ['every row twice', ROWS.flatMap((row) => [row, row]), { repeated: 200 }],
])('%s gives each sample its own time', async ([, rows, repairs]) => {
  const dataset = await read(rows);
  expectSignal(dataset);
  expect(repairsOf(dataset)).toEqual(repairs);
});

test('a coarse sensor at rest repeats no row under a clock of whole seconds', async () => {
  const rows = lines((t, _, i) => [Math.floor(t + 1e-9), 0, i % 7 === 0 ? 0.1 : 0, 9.8]);
  const dataset = await read(rows, 'time (s),acc_x,acc_y,acc_z');
  expect([dataset.rateHz, repairsOf(dataset)]).toEqual([50, { spread: 196 }]);
});

test('rows of zeros are a gap, unless they are few or no sensor feels gravity', async () => {
  const zeroed = (from, to) =>
    lines((t, values, i) => [t.toFixed(2), ...(i >= from && i < to ? values.fill(0) : values)]);
  const dataset = await read(zeroed(70, 120));
  expectSignal(dataset, undefined, { rows: 150 });
  expect(repairsOf(dataset)).toEqual({ filler: 50, gap: 1 });
  expect(repairsOf(await read(zeroed(70, 72)))).toEqual({});
  const linear = HEADER.replaceAll('acc', 'linacc');
  expect(repairsOf(await read(zeroed(70, 120), linear))).toEqual({});
});

test('subjects whose rows alternate are pulled apart', async () => {
  const { recordings } = await read(
    ROWS.flatMap((row) => [`${row},ann`, `${row},bo`]),
    `${HEADER},subject`,
  );
  expect(recordings.map(({ subject, samples }) => [subject, samples.length / 6])).toEqual([
    ['ann', 200],
    ['bo', 200],
  ]);
});

test('a long file streams in bounded chunks, with repairs across their edges', async () => {
  const count = 300_000;
  const rows = Array.from(
    { length: count },
    (_, i) => `${10 * i},${i % 997 === 5 ? '' : i % 900},0.5,9.8`,
  );
  for (let i = 100; i < count; i += 101) [rows[i], rows[i - 3]] = [rows[i - 3], rows[i]];
  const folder = writeFiles(root, {
    'a.csv': text('time_ms,acc_x,acc_y,acc_z', rows).replaceAll('\n', '\r\n'),
  });
  const sizes = [];
  for await (const { times } of (await openData(folder)).chunks()) sizes.push(times.length);
  expect(Math.max(...sizes)).toBeLessThan(count / 2);
  const dataset = await readData(folder);
  const [recording] = dataset.recordings;
  expect([timesOf(recording, 3).length, recording.times]).toEqual([count, undefined]);
  expect(rows.findIndex((_, i) => i % 997 !== 5 && recording.samples[3 * i] !== i % 900)).toBe(-1);
  expect(repairsOf(dataset)).toEqual({ unordered: 3 * 2970, filled: 301 });
});
