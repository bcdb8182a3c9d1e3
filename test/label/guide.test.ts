import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Guide } from '../../dist/label/guide/guide.js';
import { drawPool } from '../../dist/label/guide/pool.js';
import { classesOf, clipped, painted, rangeAt } from '../../dist/label/intervals.js';
import { createRandom } from '../../dist/signal/random.js';
import { imukitHere, scratchFolder } from '../support/cli.js';
import { folderOf, HEADER, people, projectIn, swayTable } from './support.js';

const scratch = scratchFolder();
const { files, truth } = people(4, 16);
const crowd = folderOf(scratch, files);

/** Twenty minutes of sway, with three seconds of shaking at 700 s. */
const shaken = folderOf(scratch, {
  'data/a.csv': swayTable(1200, {
    cellsAt: (time) =>
      time >= 700 && time < 703 ? { x: (12 * Math.sin(20 * time)).toFixed(2) } : {},
  }),
});

const guideIn = async (folder) => new Guide((await projectIn(folder)).catalogue, 0);

test('from no labels, a few suggestions reach every class and every person', async () => {
  const guide = await guideIn(crowd);
  let labels = truth.map(() => []);
  for (let turn = 0; turn < 8; turn++) {
    const [next] = guide.suggest(1);
    expect(next.guess === null).toBe(classesOf(labels).length < 2);
    expect(clipped(labels[next.recording], next)).toEqual([]);
    labels = labels.with(
      next.recording,
      painted(labels[next.recording], clipped(truth[next.recording], next)),
    );
    await guide.learn(labels);
  }
  expect(classesOf(labels)).toHaveLength(5);
  expect(labels.map(({ length }) => length)).not.toContain(0);
});

test('a rare movement is among the first suggestions, and stays in the pool of long data', async () => {
  const { catalogue } = await projectIn(shaken);
  const first = new Guide(catalogue, 0).suggest(3);
  expect(first.some(({ start, end }) => start <= 700.5 && end >= 702.5)).toBe(true);
  const pool = drawPool(catalogue, 20, createRandom(0));
  expect(pool.length).toBeLessThanOrEqual(20);
  expect(pool.map(({ time }) => time)).toContain(701);
});

test("one person's labels give guesses for another", async () => {
  const guide = await guideIn(crowd);
  await guide.learn([truth[0], truth[1], truth[2], []]);
  const { intervals, coarse } = guide.predict({ recording: 3, start: 0, end: 80 });
  expect(coarse).toBe(false);
  expect(truth[3].map(({ start }) => rangeAt(intervals, start + 8).label)).toEqual(
    truth[3].map(({ label }) => label),
  );
});

test('a wrong label is the most doubted, and lowers the estimate', async () => {
  const guide = await guideIn(crowd);
  await guide.learn(truth);
  const sound = await guide.assess();
  const sat = truth[2].findIndex(({ label }) => label === 'sit');
  const wrong = { ...truth[2][sat], label: 'run' };
  await guide.learn(truth.with(2, truth[2].with(sat, wrong)));
  const { doubts, estimate } = await guide.assess();
  expect(doubts[0]).toMatchObject({ ...wrong, recording: 2, guess: 'sit' });
  expect(sound.estimate).toMatchObject({ heldOut: 'people', untested: [], labelledSeconds: 320 });
  expect(estimate.macroF1).toBeLessThan(sound.estimate.macroF1 - 0.03);
});

test('labels that mean nothing get an estimate near chance, though the model can learn them by heart', async () => {
  const guide = await guideIn(crowd);
  const random = createRandom(1);
  await guide.learn(
    truth.map((own) => own.map((one) => ({ ...one, label: 'abcde'[random.integer(5)] }))),
  );
  expect((await guide.assess()).estimate.macroF1).toBeLessThan(0.4);
});

test('--suggest gives stretches of at most 10 s that avoid labels, skips and each other, until none is left', async () => {
  const folder = folderOf(scratch, { 'a.csv': swayTable(61) });
  const suggest = async (count) => {
    const run = await imukitHere(
      ['label', 'a.csv', '--labels', 'l.csv', '--suggest', count, '--json'],
      { cwd: folder },
    );
    expect(run.status, run.stderr).toBe(0);
    return JSON.parse(run.stdout).suggestions;
  };
  const [first, second] = await suggest('2');
  expect(first).toEqual({
    file: 'a.csv',
    start: first.end - 10,
    end: expect.any(Number),
    guess: null,
  });
  expect((await suggest('3')).slice(0, 2)).toEqual([first, second]);
  expect(existsSync(join(folder, 'l.csv'))).toBe(false);

  writeFileSync(
    join(folder, 'l.csv'),
    `${HEADER}a.csv,0,10.1,a\na.csv,10.1,20.1,\na.csv,50,61,b\n`,
  );
  const rest = (await suggest('99')).sort((a, b) => a.start - b.start);
  expect(rest.length).toBeGreaterThanOrEqual(3);
  rest.forEach(({ start, end, guess }, at) => {
    expect(start).toBeGreaterThanOrEqual(rest[at - 1]?.end ?? 20.1);
    expect(end).toBeLessThanOrEqual(Math.min(50, start + 10));
    expect(['a', 'b']).toContain(guess);
  });
});

test.each([
  [[], /Give --labels FILE/],
  [['--labels', 'data'], /one of the recordings/],
  [['--labels', 'l.json'], /saved as CSV/],
  [['--labels', 'l.csv', '--port', '99999'], /--port 99999 is in use or not allowed/],
  [['--labels', '.'], /it is a folder/],
  [['--labels', 'l.csv', '--video', 'no.mp4'], /no.mp4 is no file/],
  [['--labels', 'l.csv', '--video', 'data/p0.csv'], /Convert it to .mp4/],
])('label data %j is refused', async (flags, message) => {
  const { status, stderr } = await imukitHere(['label', 'data', ...flags], { cwd: crowd });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
