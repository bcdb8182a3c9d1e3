import { readData } from 'imukit/io';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCatalogue } from '../../dist/label/recordings/catalogue.js';
import { datasetOf } from '../../dist/label/recordings/dataset.js';
import { closeSpool } from '../../dist/label/recordings/spool.js';
import { traceOf } from '../../dist/label/recordings/trace.js';
import { setupOf } from '../../dist/label/server/routes.js';
import { scratchFolder } from '../support/cli.js';
import { adding, folderOf, people, projectIn, swayTable } from './support.js';

const scratch = scratchFolder();

function pointsOf(catalogue, start, end, bins) {
  const flat = traceOf(catalogue, { recording: 0, start, end }, bins);
  const width = catalogue.channels.length + 1;
  return Array.from({ length: flat.length / width }, (_, at) => [
    ...flat.subarray(at * width, (at + 1) * width),
  ]);
}

/** A spike at 100 s, a gap from 200 to 300 s, and a frozen sensor from 400 to 430 s. */
const eventful = swayTable(400, {
  cellsAt: (time) => ({
    time: time < 200 ? time : (time + 100).toFixed(2),
    ...(time === 100 && { x: 15 }),
    ...(time >= 300 && time < 330 && { x: 1, y: 2, z: 9 }),
  }),
});

test.each([20, 200, 8000])(
  'a trace in %i bins keeps a lone spike and breaks at the gap',
  async (bins) => {
    const { catalogue } = await projectIn(folderOf(scratch, { 'data/a.csv': eventful }));
    const points = pointsOf(catalogue, 0, 500, bins);
    expect(points.length).toBeLessThanOrEqual(2 * bins + 2);
    const [spike] = points.filter(([, x]) => x === 15);
    expect(Math.abs(spike[0] - 100)).toBeLessThanOrEqual(500 / bins);
    expect(points.filter(([, x]) => Number.isNaN(x)).map(([time]) => Math.round(time))).toEqual([
      250,
    ]);
  },
);

test('a close view has the samples themselves, and one on each side', async () => {
  const { catalogue } = await projectIn(folderOf(scratch, { 'data/a.csv': eventful }));
  const rows = eventful.split('\n').slice(1 + 127, 1 + 131);
  expect(
    pointsOf(catalogue, 5.1, 5.17, 500).map((point) => point.map((value) => +value.toFixed(3))),
  ).toEqual(rows.map((row) => row.split(',').map(Number)));
});

test('gaps and faults are given to the page', async () => {
  const [summary] = setupOf(
    await projectIn(folderOf(scratch, { 'data/a.csv': eventful })),
  ).recordings;
  expect(summary.gaps).toEqual([{ start: 200, end: 300 }]);
  expect(summary.faults).toEqual([{ kind: 'stuck', sensor: 'acc', start: 400, end: 430 }]);
});

test('recordings whose chunks take turns, and a change of rate, are kept apart', async () => {
  const [a, b] = [{ name: 'x.csv' }, { name: 'x.csv' }];
  const chunk = (recording, rateHz, start, value) => ({
    ...{ recording, rateHz, samples: new Float32Array(rateHz).fill(value) },
    times: Float64Array.from({ length: rateHz }, (_, row) => start + row / rateHz),
  });
  const catalogue = await readCatalogue({
    channels: [{ name: 'pressure', sensor: 'other' }],
    classes: [],
    chunks: () => [chunk(a, 10, 0, 1), chunk(b, 10, 0, 2), chunk(a, 10, 1, 3), chunk(a, 20, 2, 4)],
  });
  const { recordings } = datasetOf(catalogue, [[], []]);
  closeSpool(catalogue.spool);
  expect(catalogue.recordings.map(({ name }) => name)).toEqual(['x.csv#1', 'x.csv#2']);
  expect(
    recordings.map(({ rateHz, samples }) => [rateHz, samples.length, ...new Set(samples)]),
  ).toEqual([
    [10, 20, 1, 3],
    [20, 20, 4],
    [10, 10, 2],
  ]);
});

test('the button trains on the same data as train --labels', async () => {
  const folder = folderOf(scratch, people(2, 4).files);
  const { catalogue, file } = await projectIn(folder);
  await file.apply([...adding(1.04, 3.5, '=walk, "fast"'), ...adding(2, 9.001, 'sit', 1)]);
  const read = await readData(join(folder, 'data'), { labels: file.path });
  const own = datasetOf(catalogue, file.sheet.labels);
  expect(own.classes).toEqual(['=walk, "fast"', 'sit']);
  expect(own.classes).toEqual(read.classes);
  expect(own.recordings).toMatchObject(
    read.recordings.map(({ name, subject, samples, labels, times }) => ({
      name,
      subject,
      samples,
      labels,
      times,
    })),
  );
});

test('of long data, only the labelled time and its margins are loaded', async () => {
  const { catalogue } = await projectIn(folderOf(scratch, { 'data/a.csv': eventful }));
  const labels = [
    [
      { start: 50, end: 60, label: 'a' },
      { start: 65, end: 70, label: 'b' },
    ],
  ];
  const [{ times, labels: rows }] = datasetOf(catalogue, labels, 1000).recordings;
  expect([times[0], times.length]).toEqual([40, 25 * 40]);
  expect([0, 1].map((id) => rows.filter((label) => label === id).length)).toEqual([250, 125]);
});
