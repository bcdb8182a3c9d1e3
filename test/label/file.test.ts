import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readData } from 'imukit/io';
import { expect, test } from 'vitest';
import { inverseOf } from '../../dist/label/edits.js';
import { scratchFolder } from '../support/cli.js';
import { adding, folderOf, HEADER, projectIn, savedIn, swayTable } from './support.js';

const scratch = scratchFolder();
const SWAY = swayTable(8);
const WALK = { start: 1.5, end: 4, label: 'gehen ü' };
const PLAIN = `${HEADER}a.csv,1.5,4,gehen ü\n`;

const withLabels = (labels, more = {}) =>
  folderOf(scratch, {
    'data/a.csv': SWAY,
    'data/b.csv': SWAY,
    ...(labels && { 'labels.csv': labels }),
    ...more,
  });

test.each([
  ['a byte-order mark and CRLF', `\ufeff${PLAIN.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${PLAIN}`, 'utf16le')],
  ['windows-1252', Buffer.from(PLAIN, 'latin1')],
  ['semicolons and decimal commas', 'file;start;end;label\na.csv;1,5;4;gehen ü\n;;;\n'],
  ['a title and another order', 'My labels\n\nLabel,File,End,Start\n gehen ü ,a,4,1.5'],
  ['paths from another folder', `${HEADER}data\\A.csv,1.5,4,gehen ü\n`],
])('a table with %s loads', async (_, labels) => {
  const { file } = await projectIn(withLabels(labels));
  expect(file.sheet.labels).toEqual([[WALK], []]);
});

test.each([
  ['a.csv,1,2,x\n\na.csv,5,4,x', /labels.csv, line 4: the interval ends before it starts/],
  ['a.csv,soon,4,x', /labels.csv, line 2: "soon" is no time/],
  ['a.csv,,4,x', /labels.csv, line 2: the interval has no start/],
  ['a.csv,1,2,x,y', /labels.csv, line 2: it has 5 of 4 cells/],
  ['a.csv,1,2,"x\na.csv,3,4,y', /labels.csv, line 2: .* Close its quote/],
])('the rows %j are refused', async (rows, message) => {
  await expect(projectIn(withLabels(HEADER + rows))).rejects.toThrow(message);
});

test('other columns, and rows for other recordings, survive an edit', async () => {
  const folder = withLabels(
    "file,start,end,label,note\ngone.csv,0,1,run,keep\na.csv,1,2,sit,'=1+1\n",
  );
  const { file, notices } = await projectIn(folder);
  expect(notices.map(({ message }) => message).join()).toMatch(/gone.csv match no one recording/);
  await file.apply(adding(3, 4, '@home'));
  expect(savedIn(folder)).toBe(
    "file,start,end,label,note\ndata/a.csv,1.000,2.000,sit,'=1+1\ndata/a.csv,3.000,4.000,'@home,\ngone.csv,0.000,1.000,run,keep\n",
  );
  expect(readdirSync(folder)).toEqual(['data', 'labels.csv']);
});

test.each([
  ['another form', 'recording,onset (ms),offset (ms),activity\na.csv,1000,3000,walk\n'],
  ['overlaps', `${HEADER}a.csv,1,3,walk\na.csv,1,3,walk\n`],
])('a table with %s is copied before it is rewritten', async (_, original) => {
  const folder = withLabels(original);
  const { file } = await projectIn(folder);
  expect(savedIn(folder)).toBe(original);
  await file.apply(adding(5, 6, 'sit'));
  await file.apply(adding(6, 7, 'sit'));
  expect(savedIn(folder)).toBe(
    `${HEADER}data/a.csv,1.000,3.000,walk\ndata/a.csv,5.000,6.000,sit\ndata/a.csv,6.000,7.000,sit\n`,
  );
  expect(savedIn(folder, 'labels.csv.original')).toBe(original);
  expect(readdirSync(folder)).toHaveLength(3);
});

test("the data's own labels load, and one that is deleted stays deleted for training too", async () => {
  const cellsAt = (time) => ({ label: time < 3 ? 'walk' : 'sit' });
  const folder = folderOf(scratch, { 'data/a.csv': swayTable(8, { more: 'label', cellsAt }) });
  const { file } = await projectIn(folder);
  const sit = { start: 3, end: 8, label: 'sit' };
  expect(file.sheet.labels).toEqual([[{ start: 0, end: 3, label: 'walk' }, sit]]);
  await file.apply(inverseOf(adding(0, 3, 'walk')));
  expect((await projectIn(folder)).file.sheet.labels).toEqual([[sit]]);
  const { recordings } = await readData(join(folder, 'data'), { labels: file.path });
  expect(recordings[0].labels.findIndex((id) => id >= 0)).toBe(75);
});

test('a file among the recordings is not taken for their own labels', async () => {
  const folder = withLabels(undefined, { 'data/labels.csv': PLAIN });
  const { file } = await projectIn(folder, { labels: 'data/labels.csv' });
  await file.apply([{ recording: 0, removed: [WALK], added: [] }]);
  expect(savedIn(folder, 'data/labels.csv')).toBe(HEADER);
  expect((await projectIn(folder, { labels: 'data/labels.csv' })).file.sheet.labels).toEqual([
    [],
    [],
  ]);
});

test('the recordings of one file are told apart by number', async () => {
  const folder = folderOf(scratch, {
    'data/a.csv': swayTable(16, { cellsAt: (time) => ({ time: (time % 8).toFixed(2) }) }),
  });
  await (await projectIn(folder)).file.apply(adding(1, 2, 'sit', 1));
  expect(savedIn(folder)).toBe(`${HEADER}data/a.csv#2,1.000,2.000,sit\n`);
  expect((await projectIn(folder)).file.sheet.labels).toEqual([
    [],
    [{ start: 1, end: 2, label: 'sit' }],
  ]);
});

test('an outside edit is kept beside a change, and wins over one in its place', async () => {
  const folder = withLabels(undefined);
  const { file } = await projectIn(folder);
  expect(existsSync(file.path)).toBe(false);
  writeFileSync(file.path, PLAIN);
  await expect(file.apply(adding(2, 3, 'sit'))).rejects.toThrow(/changed in another/);
  expect(savedIn(folder)).toBe(PLAIN);
  await file.apply(adding(5, 6, 'sit'));
  expect(savedIn(folder)).toBe(
    `${HEADER}data/a.csv,1.500,4.000,gehen ü\ndata/a.csv,5.000,6.000,sit\n`,
  );
});

test('nothing is saved over a file that cannot be read, and a deleted one is written again', async () => {
  const folder = withLabels(PLAIN);
  const { file } = await projectIn(folder);
  writeFileSync(file.path, `${PLAIN}a.csv,6,`);
  await expect(file.apply(adding(5, 6, 'sit'))).rejects.toThrow(/line 3/);
  expect(savedIn(folder)).toBe(`${PLAIN}a.csv,6,`);
  rmSync(file.path);
  await file.apply(adding(5, 6, 'sit'));
  expect(savedIn(folder)).toContain('gehen ü\ndata/a.csv,5.000,6.000,sit');
});

test('edits that come at once, or twice, are each saved once', async () => {
  const folder = withLabels(undefined);
  const { file } = await projectIn(folder);
  await Promise.all([0, 1, 2, 1].map((start) => file.apply(adding(start, start + 1, 'sit'))));
  expect(savedIn(folder)).toBe(
    `${HEADER}data/a.csv,0.000,1.000,sit\ndata/a.csv,1.000,2.000,sit\ndata/a.csv,2.000,3.000,sit\n`,
  );
});
