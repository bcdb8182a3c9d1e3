import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { convertData, readData } from 'imukit/io';
import { expect, test } from 'vitest';
import { writeFileAtomic } from '../../dist/io/atomic.js';
import { CLI, imukit, scratchFolder } from '../support/cli.js';
import { expectSignal, G, HEADER, lines, text, writeFiles } from '../support/recordings.js';
import { referenceFile } from '../support/reference-data.js';

const root = scratchFolder();
const labelled = (label, subject, options = {}) =>
  lines((t, values) => [t, ...values, label, subject], options);
const TABLE = text(
  `${HEADER},label,subject`,
  labelled('=SUM(A1)', '@ann'),
  labelled('"a, ""b"""', 'bo'),
  labelled('', 'bo', { rows: 150 }),
);

test('the clean table reads back as the same data, and formulas stay text', async () => {
  const folder = writeFiles(root, { 'in.csv': TABLE });
  const [source, out] = [join(folder, 'in.csv'), join(folder, 'new/out.csv')];
  const { status, stdout } = imukit(['convert', source, '--out', out, '--json']);
  expect([status, JSON.parse(stdout).rows]).toEqual([0, 550]);
  expect(readFileSync(out, 'utf8').split('\n')[1]).toMatch(/^0,0.7788\d+,.*,'=SUM\(A1\),'@ann$/);
  await convertData(out, `${out}.gz`);
  const plain = async (path) =>
    (await readData(path)).recordings.map(({ subject, samples, labels }) => [
      subject,
      samples,
      labels,
    ]);
  expect(await plain(`${out}.gz`)).toEqual(await plain(source));
  expect((await readData(out)).classes).toEqual(['=SUM(A1)', 'a, "b"']);
});

test('--rate resamples, and a tone above the new Nyquist does not fold back', async () => {
  const rows = lines(
    (t, [x, ...rest]) => [
      t,
      x + Math.sin(2 * Math.PI * 45 * t) * Math.sin((Math.PI * t) / 8) ** 2,
      ...rest,
    ],
    { hz: 100, rows: 800 },
  );
  const folder = writeFiles(root, { 'in.csv': text(HEADER, rows) });
  await convertData(folder, join(root, 'slow.csv'), { rateHz: 50 });
  const dataset = await readData(join(root, 'slow.csv'));
  expectSignal(dataset, undefined, { rows: 400, tolerance: 0.02 });
  expect(dataset.rateHz).toBe(50);
});

test('an .npz has x, y and subject, and reads back with its names, units and rate', async () => {
  const out = join(root, 'windows.npz');
  const { shape } = await convertData(writeFiles(root, { 'in.csv': TABLE }), out, {
    window: '2s',
    hop: 100,
  });
  const x = Buffer.from(unzipSync(readFileSync(out))['x.npy']);
  expect([shape, x.toString('latin1', 10, 128).trim(), x.length]).toEqual([
    [5, 100, 6],
    "{'descr': '<f4', 'fortran_order': False, 'shape': (5, 100, 6,), }",
    128 + 4 * 3000,
  ]);
  const dataset = await readData(out);
  expectSignal({ ...dataset, recordings: dataset.recordings.slice(0, 1) }, undefined, {
    rows: 100,
  });
  expect(dataset.recordings.map(({ subject, labels }) => [subject, labels[0]])).toEqual([
    ['@ann', 0],
    ['@ann', 0],
    ['bo', 1],
    ['bo', 1],
    ['bo', -1],
  ]);
  expect(dataset.channels[0].unit).toBe('m/s²');
});

test('inspect says what was understood, guessed and repaired', () => {
  const rows = [0, 60].flatMap((start) =>
    lines((t, values) => [t, ...values.slice(0, 3).map((one) => one / G), start ? 'sit' : ''], {
      start,
    }),
  );
  const input = text('t,x,y,z,activity', rows, rows.at(-1));
  expect(imukit(['inspect', '-'], { input }).stdout).toMatch(
    /400 rows[^]*50 Hz[^]*acc_z +m\/s²[^]*sit +4 s +50.0%[^]*1 repeated row[^]*g was inferred/,
  );
  const { stdout, stderr } = imukit(['inspect', '-', '--json'], { input });
  expect([JSON.parse(stdout), stderr]).toMatchObject([
    {
      rows: 400,
      rateHz: 50,
      gaps: { count: 1 },
      unlabelledRows: 200,
      repairs: { repeated: 1, gap: 1 },
    },
    '',
  ]);
});

test('bad input exits with 2 and leaves no file, and an input is never written over', () => {
  const folder = writeFiles(root, { 'in.csv': 'ax,ay,az\n1,2,9\n1,2,9\n' });
  const source = join(folder, 'in.csv');
  expect(imukit(['convert', source, '--out', join(folder, 'out.csv')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--rate'),
  });
  expect(imukit(['convert', source, '--rate', '50', '--out', source])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('one of the inputs'),
  });
  expect(readdirSync(folder)).toEqual(['in.csv']);
});

test('an earlier output in the input folder is neither read nor replaced', async () => {
  const folder = writeFiles(root, { 'in.csv': TABLE });
  await convertData(folder, join(folder, 'out.csv'));
  await expect(convertData(folder, join(folder, 'out.csv'))).rejects.toThrow(/one of the inputs/);
});

test('a write that fails leaves the old file and nothing else', async () => {
  const folder = writeFiles(root, { 'out.csv': 'old' });
  function* full() {
    yield 'new';
    throw Object.assign(new Error('write failed'), { code: 'ENOSPC' });
  }
  await expect(writeFileAtomic(join(folder, 'out.csv'), full())).rejects.toThrow(/no room left/);
  expect([readdirSync(folder), readFileSync(join(folder, 'out.csv'), 'utf8')]).toEqual([
    ['out.csv'],
    'old',
  ]);
});

test('rows from a pipe go out before it ends, and an interrupt leaves no partial file', async () => {
  const folder = writeFiles(root, {});
  const child = spawn(process.execPath, [CLI, 'convert', '-', '--out', join(folder, 'out.csv')]);
  child.stdin.write(text(HEADER, lines(undefined, { rows: 60 })));
  const written = () =>
    readdirSync(folder)
      .map((name) => readFileSync(join(folder, name), 'utf8'))
      .join();
  await expect.poll(written, { timeout: 60_000 }).toContain('\n1.1,');
  child.kill('SIGINT');
  await once(child, 'exit');
  expect(readdirSync(folder)).toEqual([]);
});

test("recorders' own layouts convert as expected", async (context) => {
  const expected = JSON.parse(readFileSync(referenceFile(context, 'inputs/expected.json'), 'utf8'));
  for (const [name, { error, rows, lastTime, firstRow, label }] of Object.entries<
    Record<string, never>
  >(expected)) {
    const out = join(root, `${name.replace(/\W/g, '_')}.csv`);
    const converting = convertData(referenceFile(context, `inputs/${name}`), out);
    if (error) {
      await expect(converting).rejects.toThrow(error);
      expect(existsSync(out)).toBe(false);
      continue;
    }
    await converting;
    const [header, ...table] = readFileSync(out, 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => line.split(','));
    expect([rows].flat(), name).toContain(table.length);
    expect(Number(table.at(-1)[0]), name).toBe(lastTime);
    for (const [column, value] of Object.entries<number>(firstRow))
      expect(Number(table[0][header.indexOf(column)]), name).toBeCloseTo(value, 3);
    if (label) expect(table[0][header.indexOf('label')], name).toBe(label);
  }
});

test.for([undefined, 25])('other columns of text are kept, at the rate %s', async (rateHz) => {
  const rows = lines((t, values, row) => [
    row === 30 ? '=1+1' : '',
    t,
    ...values,
    row < 100 ? 1 : 2,
  ]);
  const folder = writeFiles(root, { 'in.csv': text(`note,${HEADER},trial`, rows) });
  const [out, again] = ['out.csv', 'again.csv'].map((name) => join(folder, name));
  await convertData(join(folder, 'in.csv'), out, { rateHz });
  await convertData(out, again);
  const table = readFileSync(out, 'utf8');
  expect(table.split('\n')[0]).toBe(`${HEADER},note,trial`);
  expect(table.match(/^.*=.*$/gm)).toEqual([expect.stringMatching(/^0.6,.*,'=1\+1,1$/)]);
  expect(table.match(/^0,.*$/gm).map((line) => line.at(-1))).toEqual(['1', '2']);
  expect(readFileSync(again, 'utf8')).toBe(table);
});

test('recordings at different rates read back apart', async () => {
  const folder = writeFiles(root, {
    'a.csv': text(HEADER, lines(undefined, { hz: 100, rows: 300 })),
    'b.csv': text(HEADER, lines(undefined, { hz: 25, start: 7 })),
  });
  await convertData(folder, join(root, 'rates.csv'));
  const shapes = async (path) =>
    (await readData(path)).recordings.map(({ rateHz, samples }) => [rateHz, samples]);
  expect(await shapes(join(root, 'rates.csv'))).toEqual(await shapes(folder));
});

test('an .npz is cut at the common rate, even where the first file has another', async () => {
  const folder = writeFiles(root, {
    'a.csv': text(HEADER, lines(undefined, { hz: 100, rows: 300 })),
    'b.csv': text(HEADER, lines(undefined, { rows: 400 })),
  });
  const { shape } = await convertData(folder, join(folder, 'out.npz'));
  expect([shape, readdirSync(folder)]).toEqual([
    [6, 128, 6],
    ['a.csv', 'b.csv', 'out.npz'],
  ]);
});
