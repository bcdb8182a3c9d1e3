import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { filterWindows, subjectAt } from '../../dist/data/window-set.js';
import { accuracyRotated, embeddingMap, rotated } from '../../dist/report/probe.js';
import { runPage } from '../../dist/report/run-page.js';
import { pretrainInFolder, trainInFolder, trainOnceInFolder } from '../../dist/runs/run-folder.js';
import { MOST_RECORDINGS, Timeline } from '../../dist/report/timeline.js';
import { browserTest, launchChromium } from '../support/browser.js';
import { imukit, scratchFolder } from '../support/cli.js';
import { SMALL_DATA, SMALL_RUN, writeTable } from '../support/runs.js';

const scratch = scratchFolder();
const NAMES = ['<script>alert(1)</script>', '</svg><img src=x>', '{a|b} {value} &amp; "'];
const DATA = {
  ...SMALL_DATA,
  classes: SMALL_DATA.classes.map((name, index) => NAMES[index] ?? name),
  recordings: SMALL_DATA.recordings.map((one) => ({
    ...one,
    subject: one.subject === '6' ? '<i>6' : one.subject,
  })),
};
const CONFIG = { ...SMALL_RUN, testSubjects: ['4', '<i>6'], epochs: 8, augment: 'crop' };
const QUICK = { ...SMALL_RUN, epochs: 1 };

let browser, run;
beforeAll(async () => {
  run = await trainOnceInFolder(DATA, join(scratch, 'run'), CONFIG, {});
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Opens a file in Chromium, and checks that it needs nothing else and that no name became markup. */
async function opened(...path) {
  const page = await browser.newPage();
  const events = [];
  page.on('request', (request) => events.push(request.url()));
  page.on('console', (message) => events.push(message.text()));
  const url = pathToFileURL(join(scratch, ...path)).href;
  await page.goto(url);
  expect(events).toEqual([url]);
  expect(await page.locator('script, img, i, parsererror').count()).toBe(0);
  const texts = (selector) => page.locator(selector).allTextContents();
  return {
    texts,
    section: (heading, inner) => texts(`section:has(h2:text("${heading}")) ${inner}`),
  };
}

browserTest('a run has a page with every part, in which names stay text', async () => {
  const { texts, section } = await opened('run', 'report.html');
  expect(await texts('h2')).toEqual([
    ...['By class', 'By subject', 'Events', 'Embeddings, and a rotated sensor', 'Learning curves'],
    ...['Augmentation', 'Size and speed', 'Data', 'Options', 'The plan'],
  ]);
  expect((await section('The plan', 'td')).join(' ')).toContain('learningRate 0.003 default');
  const { accuracy, confusion } = run.metrics.test;
  expect((await texts('.headline b'))[0]).toBe(`${(100 * accuracy).toFixed(1)}%`);
  const drawn = await section('By class', 'svg text');
  expect(drawn.filter((text) => /^\d+$/.test(text)).map(Number)).toEqual(
    confusion.flat().filter(Boolean),
  );
  for (const name of NAMES) {
    expect(drawn).toContain(name);
    expect(await section('By class', 'td')).toContain(name);
    expect(await section('Embeddings', 'svg text')).toContain(name);
  }
  expect(await section('By subject', 'svg text')).toContain('<i>6');
  expect(await section('Augmentation', 'code')).toEqual(['crop']);
});

test('rotation follows the right-hand rule, for every vector and no scalar', () => {
  const channels = [...SMALL_DATA.channels, { name: 'pressure', sensor: 'other' }];
  const window = Float32Array.of(1, 2, 3, 4, 5, 6, 7);
  expect([...rotated(window, channels, 2, 90)]).toEqual([-2, 1, 3, -5, 4, 6, 7]);
  expect([...rotated(window, channels, 0, 90)]).toEqual([1, -3, 2, 4, -6, 5, 7]);
  expect([...rotated(window, channels, 1, 90)]).toEqual([3, 2, -1, 6, 5, -4, 7]);
});

test('the rotated curve starts at the test accuracy, and falls for a model that saw no rotation', () => {
  // One subject's windows are few enough to be probed whole.
  const [score] = run.metrics.test.bySubject;
  const { test: all } = run.split;
  const own = filterWindows(all, (index) => subjectAt(all, index) === score.subject);
  const { series, windows } = accuracyRotated(run.file, own);
  expect(windows).toBe(score.windows);
  expect(series[0].points[0][1]).toBeCloseTo(100 * score.accuracy);
  const upsideDown = Math.min(...series.map(({ points }) => points.at(-1)[1]));
  expect(upsideDown).toBeLessThan(series[0].points[0][1] - 10);
});

test('on the map, most windows lie next to one of their own class', () => {
  const points = embeddingMap(run.file, run.split.test).flatMap(({ name, points }) =>
    points.map(([x, y]) => ({ name, x, y })),
  );
  const alike = points.filter((a) => {
    const distance = (b) => Math.hypot(a.x - b.x, a.y - b.y);
    return points.toSorted((b, c) => distance(b) - distance(c))[1].name === a.name;
  });
  expect(alike.length / points.length).toBeGreaterThan(0.7);
});

browserTest("auto's candidates and winner are shown", async () => {
  const candidate = { stage: 'one', description: '<i>a', accuracy: 0.5, macroF1: 0.25, seconds: 2 };
  const search = { candidates: [candidate], winner: { augment: 'jitter' } };
  const metrics = { ...run.metrics, search };
  writeFileSync(join(scratch, 'search.html'), runPage({ ...run, metrics }, {}));
  const { section } = await opened('search.html');
  expect(await section('The search', 'td')).toEqual([
    ...['one', '<i>a', '50.0%', '25.0%', '–', '–', '2'],
    ...['augment', 'jitter'],
  ]);
});

browserTest('folds have a page that pools them and links to each', async () => {
  const config = { ...QUICK, testSubjects: undefined, validationSubjects: undefined, folds: 2 };
  await trainInFolder(DATA, join(scratch, 'folds'), config);
  const { texts, section } = await opened('folds', 'report.html');
  expect(await texts('a')).toEqual(['fold-1', 'fold-2']);
  expect(await section('By subject', 'tbody tr')).toHaveLength(6);
  expect(existsSync(join(scratch, 'folds/fold-2/report.html'))).toBe(true);
});

browserTest.each([
  ['an encoder', pretrainInFolder, { method: 'simclr' }, ['crop,rotate(maxDegrees=45),scale']],
  ['a pooled encoder', pretrainInFolder, { pool: 'sensors', augment: 'negate' }, ['negate']],
  ['an unscored run', trainInFolder, { testSubjects: [], augment: 'none' }, []],
  [
    'an ensemble',
    trainInFolder,
    { method: 'dar-ffe', methodOptions: { raw: true } },
    ['rotate,octaveMix', 'rotate,mixup'],
  ],
])('%s has a map, and the augmentations that it used', async (name, start, changes, specs) => {
  await start(SMALL_DATA, join(scratch, name), { ...QUICK, ...changes });
  const { section } = await opened(name, 'report.html');
  expect((await section('Embeddings', 'figcaption'))[0]).toContain('UMAP');
  expect(await section('Augmentation', 'code')).toEqual(specs);
});

test('a report that cannot be written costs neither the model nor the metrics', async () => {
  const folder = join(scratch, 'blocked');
  const warnings = [];
  await trainInFolder(SMALL_DATA, folder, QUICK, {
    onStart: () => void mkdirSync(join(folder, 'report.html'), { recursive: true }),
    onWarning: (message) => warnings.push(message),
  });
  expect(warnings).toEqual([expect.stringContaining('there is no report')]);
  expect(existsSync(join(folder, 'model.safetensors'))).toBe(true);
  expect(JSON.parse(readFileSync(join(folder, 'metrics.json'), 'utf8')).test).toBeDefined();
});

browserTest('predict draws a timeline with a lane for each label that it gave', async () => {
  const one = { ...SMALL_DATA, recordings: SMALL_DATA.recordings.slice(0, 1) };
  const args = ['predict', join(scratch, 'run'), writeTable(join(scratch, '<i>.csv'), one)];
  const { stdout, status } = imukit([...args, '--json', '--plot', join(scratch, 'timeline.svg')]);
  expect(status).toBe(0);
  const drawn = await (await opened('timeline.svg')).texts('text');
  for (const { label } of JSON.parse(stdout).totals) expect(drawn).toContain(label);
  expect(drawn.join()).toContain('<i>.csv');
  expect(imukit([...args, '--plot', 'timeline.png']).status).toBe(2);
});

test('a timeline stays small, for days of segments and for many recordings', () => {
  const timeline = new Timeline();
  const segment = (_, i) => ({ start: i, end: i + 1, label: 'ab'[i % 2] });
  timeline.add('days', Array.from({ length: 200_000 }, segment));
  expect(timeline.svg(['a', 'b']).length).toBeLessThan(20_000);
  for (let i = 1; i < MOST_RECORDINGS; i++) timeline.add('again', [segment(0, 0)]);
  expect(timeline.cut).toBe(false);
  timeline.add('one too many', [segment(0, 0)]);
  expect(timeline.cut).toBe(true);
});
