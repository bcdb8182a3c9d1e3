import { join } from 'node:path';
import { readData } from 'imukit/io';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { HEADER, lines, readText, text, warningsOf, writeFiles } from '../support/recordings.js';

const root = scratchFolder();
const CLEAN = text(HEADER, lines());
const clocked = (clock) =>
  text(
    HEADER,
    lines((t, values) => [clock(t), ...values]),
  );
const named = ({ recordings, classes }) =>
  recordings.map(({ labels, subject }) => `${classes[labels?.[0]] ?? '-'} ${subject ?? '-'}`);

/** Each run of one label, as `label rows`. */
function runs({ recordings, classes }, index = 0) {
  const names = [...recordings[index].labels].map((label) => `${classes[label] ?? '-'};`).join('');
  return [...names.matchAll(/([^;]+;)\1*/g)].map(
    ([run, one]) => `${one.slice(0, -1)} ${run.length / one.length}`,
  );
}

test('spellings of a label are one class, and an empty or null label is none', async () => {
  const labels = ['Walk fast', ' walk  FAST ', '', 'null', 'sit'];
  const dataset = await readText(
    root,
    text(
      `${HEADER},Activity`,
      lines((t, values, i) => [t, ...values, labels[Math.floor(i / 40)]]),
    ),
  );
  expect(runs(dataset)).toEqual(['Walk fast 80', '- 80', 'sit 40']);
  expect(warningsOf(dataset)).toContain('are one class');
});

test.for([
  [
    ['walk/1.csv', 'sit down/1.csv'],
    ['sit down -', 'walk -'],
  ],
  [
    ['wave_1.csv', 'wave_2.csv', 'flick_1.csv'],
    ['flick -', 'wave -', 'wave -'],
  ],
  [
    ['ann/walk/a.csv', 'ann/sit/a.csv', 'bo/sit/a.csv'],
    ['sit ann', 'walk ann', 'sit bo'],
  ],
  [
    ['walk/ann.csv', 'sit/ann.csv', 'sit/bo.csv'],
    ['sit ann', 'sit bo', 'walk ann'],
  ],
  [
    ['ann_walk.csv', 'ann_sit.csv', 'bo_sit.csv'],
    ['sit ann', 'walk ann', 'sit bo'],
  ],
  [
    ['S01_walk_fast_1.csv', 'S02_sit_1.csv'],
    ['walk_fast S01', 'sit S02'],
  ],
  [
    ['subject1/rest.csv', 'subject2/run.csv'],
    ['rest subject1', 'run subject2'],
  ],
  [
    ['jump-2024-01-05_10-00-00/Accelerometer.csv', 'sit-2024-01-05_10-05-00/Accelerometer.csv'],
    ['jump -', 'sit -'],
  ],
  [
    ['monday.csv', 'tuesday.csv'],
    ['- -', '- -'],
  ],
  [
    ['2024-01-05/log1.csv', '2024-01-06/log1.csv'],
    ['- -', '- -'],
  ],
])('paths %j', async ([paths, expected]) => {
  const folder = writeFiles(root, Object.fromEntries(paths.map((path) => [path, CLEAN])));
  expect(named(await readData(folder))).toEqual(expected);
});

test('names that could be either ask for --pattern', async () => {
  const folder = writeFiles(root, {
    'kim/alpha/1.csv': CLEAN,
    'lee/beta/1.csv': CLEAN,
    'lee/alpha/1.csv': CLEAN,
  });
  const guessed = await readData(folder);
  expect([guessed.classes, warningsOf(guessed)]).toEqual([
    [],
    expect.stringContaining('--pattern'),
  ]);
  expect(named(await readData(folder, { pattern: '{subject}/{label}/*' }))).toEqual([
    'alpha kim',
    'alpha lee',
    'beta lee',
  ]);
  await expect(readData(folder, { pattern: '{label}_x' })).rejects.toThrow(/does not match/);
});

test('a manifest labels files, whether it is found, given with them or given alone', async () => {
  const manifest = text('Filename;Activity;Participant', 'raw\\a.csv;walk;7', './raw/b.csv;;8');
  const folder = writeFiles(root, {
    'raw/a.csv': CLEAN,
    'raw/b.csv': CLEAN,
    'index.csv': manifest,
  });
  const [raw, labels] = [join(folder, 'raw'), join(folder, 'index.csv')];
  for (const dataset of [
    await readData(folder),
    await readData(raw, { labels }),
    await readData(labels),
  ]) {
    expect(named(dataset)).toEqual(['walk 7', '- 8']);
  }
});

const iso = (t) => new Date(1700000000000 + Math.round(1000 * t)).toISOString();
const epochMs = clocked((t) => 1700000000000 + Math.round(1000 * t));
test.for([
  ['seconds from the start', epochMs, 'start,end,label\n0.5,1.5,walk\n2,3,sit'],
  [
    'the same clock',
    epochMs,
    'label,start,end\nwalk,1700000000500,1700000001500\nsit,1700000002000,1700000003000',
  ],
  ['dates', epochMs, `from,to,activity\n${iso(0.5)},${iso(1.5)},walk\n${iso(2)},${iso(3)},sit`],
  [
    'times of day',
    clocked(iso),
    'start,end,label\n22:13:20.5,22:13:21.5,walk\n22:13:22,22:13:23,sit',
  ],
  ['an uptime, with no header', clocked((t) => 900 + t), '900.5\t901.5\twalk\n902\t903\tsit'],
  ['durations in milliseconds', CLEAN, 'start_ms,duration_ms,label\n2000,1000,sit\n500,1000,walk'],
])('intervals in %s', async ([, recording, intervals]) => {
  const folder = writeFiles(root, {
    'a.csv': recording,
    'a.labels.csv': intervals,
    'b.csv': CLEAN,
  });
  const dataset = await readData(folder);
  expect([runs(dataset), runs(dataset, 1)]).toEqual([
    ['- 25', 'walk 50', '- 25', 'sit 50', '- 50'],
    ['- 200'],
  ]);
});

test('intervals that fit no recording, or could fit several, are not applied in silence', async () => {
  const far = writeFiles(root, { 'a.csv': CLEAN, 'labels.csv': 'start,end,label\n500,600,walk' });
  expect(warningsOf(await readData(far))).toContain('covers any of its rows');
  const two = writeFiles(root, {
    'a.csv': CLEAN,
    'b.csv': CLEAN,
    'labels.csv': 'start,end,label\n0,1,walk',
  });
  await expect(readData(two)).rejects.toThrow(/which of 2 recordings/);
});

test('files with different channels keep the common ones, and say so', async () => {
  const accOnly = text(
    'time,acc_x,acc_y,acc_z',
    lines((t, values) => [t, ...values.slice(0, 3)]),
  );
  const dataset = await readData(
    writeFiles(root, { '1.csv': CLEAN, '2.csv': accOnly, '3.csv': HEADER, 'README.txt': '1 2 3' }),
  );
  expect([dataset.channels.length, dataset.recordings.length]).toEqual([3, 2]);
  expect(warningsOf(dataset)).toMatch(/3.csv: passed over[^]*gyro_x\/y\/z left out/);
});

test.for([
  'start,end,label\n0:01,0:02.5,walk',
  'start_sample,end_sample,label\n50,125,walk',
  'start_ms,duration_s,label\n1000,1.5,walk',
  'Begin Time - ss.msec\tEnd Time - ss.msec\tAnnotation\n1.000\t2.500\twalk',
  'date,start,end,label\n2024-02-29,23:59:59,00:00:00.5,walk',
  'recording_id,start,end,label\na,1,2.5,walk',
])('intervals as %j', async (list) => {
  const recording = clocked((t) => (Date.UTC(2024, 1, 29, 23, 59, 58) / 1000 + t).toFixed(2));
  const dataset = await readData(writeFiles(root, { 'a.csv': recording, 'labels.csv': list }));
  expect(runs(dataset)).toEqual(['- 50', 'walk 75', '- 75']);
});

test('a name at one end of a file name is the subject, whatever letters it holds', async () => {
  const names = ['bruno_stairs_up', 'bruno_walk', 'charlie_stairs_up', 'charlie_walk'];
  const files = Object.fromEntries(names.map((name) => [`${name}.csv`, CLEAN]));
  expect(named(await readData(writeFiles(root, files)))).toEqual([
    'stairs_up bruno',
    'walk bruno',
    'stairs_up charlie',
    'walk charlie',
  ]);
});
