// The labelling page in Chromium, served by the real command.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { browserTest, launchChromium } from '../support/browser.js';
import { CLI, scratchFolder } from '../support/cli.js';
import { folderOf, HEADER, people, savedIn, swayTable } from './support.js';

const scratch = scratchFolder();
const PATIENT = { timeout: 30_000, interval: 25 };
const GUTTER = 52;
const [LABELS, MODEL, SIGNALS] = [18, 46, 200];

let browser;
beforeAll(async () => (browser = await launchChromium()));
afterAll(() => browser?.close());

async function start(folder: string, ...flags: string[]) {
  const args = [CLI, 'label', 'data', '--labels', 'labels.csv', '--json', ...flags];
  const server = spawn(process.execPath, args, {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  onTestFinished(() => void server.kill('SIGKILL'));
  const [printed] = await once(server.stdout, 'data');
  return { server, url: JSON.parse(printed).url };
}

async function newContext() {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 720 },
    reducedMotion: 'reduce',
  });
  const faults = [];
  context.on('weberror', (fault) => faults.push(fault.error().message));
  context.on(
    'request',
    (request) =>
      /^(http:\/\/127\.0\.0\.1:|blob:|data:)/.test(request.url()) || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  return context;
}

/** A tab, with what a user does in it. The mouse goes by seconds, while the view shows `seconds` from 0. */
async function tab(url: string, seconds = 0, context = undefined) {
  const page = await (context ?? (await newContext())).newPage();
  await page.goto(url);
  await page.locator('#skip').waitFor();
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const pointAt = async (time: number, y: number) => {
    const box = await page.locator('#stage').boundingBox();
    await page.mouse.move(box.x + GUTTER + ((box.width - GUTTER) * time) / seconds, box.y + y, {
      steps: 2,
    });
  };
  const drag = async (from: number, to: number, y = SIGNALS) => {
    await pointAt(from, y);
    await page.mouse.down();
    await pointAt(to, y);
    await page.mouse.up();
  };
  const type = async (key: string, name: string) => {
    await press(key);
    await page.locator('#name').fill(name);
    await press('Enter');
  };
  const shows = (selector: string, text) =>
    expect.poll(() => page.locator(selector).innerText(), PATIENT).toMatch(text);
  return { page, press, drag, type, shows, click: (time, y = SIGNALS) => drag(time, time, y) };
}

/** Waits until the file has these rows, with their times in whole seconds. */
function holds(folder: string, ...rows: string[]) {
  const read = () =>
    savedIn(folder)
      .split('\n')
      .slice(1, -1)
      .map((row) =>
        row.replace(
          /^.*?,([\d.]+),([\d.]+),/,
          (_, from, to) => `${Math.round(from)}-${Math.round(to)} `,
        ),
      );
  return expect.poll(read, PATIENT).toEqual(rows);
}

const swayFolder = (more = {}) => folderOf(scratch, { 'data/a.csv': swayTable(100), ...more });

browserTest('the mouse marks, moves an edge, splits and deletes, and names stay text', async () => {
  const name = '<img src=x onerror=alert(1)>';
  const folder = folderOf(scratch, { [`data/${name}.csv`]: swayTable(100) });
  const { page, press, drag, click, type, shows } = await tab((await start(folder)).url, 100);
  await page.getByRole('button', { name: 'Fit' }).click();
  await drag(30, 10);
  await type('c', name);
  await holds(folder, `10-30 ${name}`);
  await shows('#classes', name);
  await shows('#recordings', name);
  expect(await page.locator('img').count()).toBe(0);

  await press('f');
  await drag(30, 45, LABELS);
  await holds(folder, `10-45 ${name}`);
  await click(20);
  await page.getByRole('button', { name: 'Split' }).click();
  await type('c', '=sit');
  await holds(folder, `10-20 ${name}`, "20-45 '=sit");
  await press('f');
  await drag(20, 15, LABELS);
  await holds(folder, `10-15 ${name}`, "15-45 '=sit");
  await click(12);
  await page.getByRole('button', { name: 'Delete' }).click();
  await holds(folder, "15-45 '=sit");
  await page.getByRole('button', { name: 'Undo' }).click();
  await holds(folder, `10-15 ${name}`, "15-45 '=sit");
});

browserTest('the keyboard alone does the same, renames and undoes', async () => {
  const folder = swayFolder({ 'labels.csv': `${HEADER}a.csv,10,12,walk\n` });
  const { press, type, shows } = await tab((await start(folder)).url);
  const times = (count, key) => new Array(count).fill(key);
  // With all 100 s in view, an arrow moves the cursor by a second.
  await press('f', 'j');
  await shows('#question', 'walk, 2 s');
  await press('f', ...times(6, 'ArrowRight'), 'o');
  await holds(folder, '10-16 walk');
  await press(...times(2, 'ArrowLeft'), 'x', 'Delete');
  await holds(folder, '10-14 walk');
  await press('f', ...times(3, 'Shift+ArrowRight'), '1');
  await holds(folder, '10-14 walk', '14-17 walk');
  await press('j');
  await type('r', 'stroll');
  await holds(folder, '10-14 stroll', '14-17 stroll');
  await press('Control+z', 'u');
  await holds(folder, '10-14 walk');
  await shows('#classes', /^1\s+walk\s+4 s\s+✎$/);
  await press('Control+Shift+z');
  await holds(folder, '10-14 walk', '14-17 walk');
  await press(...times(12, '+'));
  await shows('#place', '0.32 s in view');
});

browserTest('suggestions lead from no labels to a trained model and its report', async () => {
  const { files, truth } = people(3, 12);
  const folder = folderOf(scratch, files);
  const { page, press, click, type, shows } = await tab((await start(folder)).url, 60);
  const rows = () => savedIn(folder).split('\n').slice(1, -1);
  const answer = async (act) => {
    await Promise.all([page.waitForResponse(/edit/), act()]);
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await page.locator('#skip').waitFor();
  };
  await answer(() => type('Enter', 'first'));
  await answer(() => press('s'));
  await answer(() => type('c', 'second'));
  await shows('#accept', /first|second/);
  // The guess is on the page, and not in the file.
  expect(
    rows()
      .map((row) => row.split(',')[3])
      .sort(),
  ).toEqual(['', 'first', 'second']);
  await answer(() => press('Enter'));
  expect(rows().length).toBeGreaterThan(3);

  // Another program writes the true labels, but for the last activity of one person, and with one mistake.
  const known = truth.flatMap((own, person) => own.map((one) => ({ ...one, person })));
  const left = known.pop();
  const mistake = known.find(({ label }) => label === 'sit');
  mistake.label = 'run';
  const lines = known.map(
    ({ person, start, end, label }) => `p${person}.csv,${start},${end},${label}\n`,
  );
  writeFileSync(join(folder, 'labels.csv'), HEADER + lines.join(''));
  await shows('#doubts', /run may be\s+sit/);
  await shows('#score', /\d+\s*macro F1, likely/);
  await page.locator('#doubts button').first().click();
  await page.getByTitle('sit', { exact: true }).click();
  await expect
    .poll(rows, PATIENT)
    .toContain(`data/p0.csv,${mistake.start.toFixed(3)},${mistake.end.toFixed(3)},sit`);

  await page.locator('#recordings').selectOption({ index: 2 });
  await press('f');
  await expect
    .poll(async () => {
      await click(54, MODEL);
      return page.locator('#accept').innerText();
    }, PATIENT)
    .toContain(left.label);
  await press('Enter');
  await expect
    .poll(() => rows().at(-1), PATIENT)
    .toMatch(new RegExp(`^data/p2.csv,4[89].*,${left.label}$`));

  await press('t');
  await page
    .frameLocator('#report-frame')
    .getByText(/macro F1/i)
    .first()
    .waitFor({ timeout: 90_000 });
  expect(readdirSync(join(folder, 'runs/label-1'))).toContain('model.safetensors');
});

browserTest(
  'a killed server and a closed tab lose nothing, not even the change on its way',
  async () => {
    const [folder, context] = [swayFolder(), await newContext()];
    const { server, url } = await start(folder);
    const first = await tab(url, 100, context);
    await first.press('f');
    await first.drag(10, 20);
    await first.type('c', 'walk');
    await holds(folder, '10-20 walk');

    await first.press('f');
    await first.drag(40, 50);
    await first.page.route(
      /edit/,
      async (route) => {
        if (server.kill('SIGKILL')) await once(server, 'exit');
        await route.continue();
      },
      { times: 1 },
    );
    await first.press('1');
    await first.shows('#notes', /The server has stopped.*kept in this browser/);
    await first.page.close();
    await holds(folder, '10-20 walk');

    const again = await start(folder);
    await tab(again.url, 100, context);
    await holds(folder, '10-20 walk', '40-50 walk');
    again.server.kill('SIGINT');
    expect(await once(again.server, 'exit')).toEqual([0, null]);
    expect(readdirSync(folder)).toEqual(['data', 'labels.csv']);
  },
);

browserTest('a second tab and an outside edit are noticed, and not overwritten', async () => {
  const folder = swayFolder({ 'labels.csv': `${HEADER}a.csv,0,5,walk\na.csv,5,9,sit\n` });
  const { url } = await start(folder);
  const [first, second] = [await tab(url, 100), await tab(url, 100)];
  // The second tab hears nothing for a while, so its change is made on labels that are out of date.
  let hear;
  const heard = new Promise((resolve) => (hear = resolve));
  await second.page.route(/status/, (route) => heard.then(() => route.continue()));
  await second.page.waitForRequest(/status/);
  for (const [one, key] of [
    [first, '1'],
    [second, '2'],
  ] as const) {
    await one.press('f');
    await one.drag(20, 30);
    await one.press(key);
    await holds(folder, '0-5 walk', '5-9 sit', '20-30 sit');
  }
  hear();
  await second.shows('#toast', 'your change was not made');
  await holds(folder, '0-5 walk', '5-9 sit', '20-30 sit');

  appendFileSync(join(folder, 'labels.csv'), 'a.csv,60,70,run\n');
  await first.shows('#classes', 'run');
  appendFileSync(join(folder, 'labels.csv'), 'a.csv,90,80,run\n');
  await first.shows('#notes', 'line 6: the interval ends before it starts');
});

browserTest('a video is lined up by one moment, and then follows the cursor', async () => {
  const [folder, context] = [swayFolder(), await newContext()];
  const studio = await context.newPage();
  const clip = await studio.evaluate(async () => {
    const canvas = document.createElement('canvas');
    const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: 'video/webm' });
    setInterval(() => canvas.getContext('2d').fillRect(Math.random() * 300, 0, 9, 99), 40);
    recorder.onstart = () => setTimeout(() => recorder.stop(), 1500);
    recorder.start();
    const { data } = await new Promise<BlobEvent>(
      (resolve) => (recorder.ondataavailable = resolve),
    );
    return [...new Uint8Array(await data.arrayBuffer())];
  });
  await studio.close();
  writeFileSync(join(folder, 'clip.webm'), Buffer.from(clip));
  const { page, press, click, shows } = await tab(
    (await start(folder, '--video', 'clip.webm')).url,
    100,
    context,
  );
  const videoTime = () => page.locator('video').evaluate((video) => video.currentTime);
  await page.waitForFunction(() => document.querySelector('video').readyState > 0);
  await press('f');
  await click(40.5);
  await press('m', 'ArrowRight');
  await expect.poll(videoTime, PATIENT).toBeCloseTo(1, 1);
  await press('ArrowLeft', 'ArrowLeft');
  await shows('#video-note', 'does not cover');
  await press('ArrowRight');
  await expect.poll(videoTime, PATIENT).toBeCloseTo(0, 1);
  await press('Space');
  await shows('#place', /^0:4[12]/);
  expect(existsSync(join(folder, 'labels.csv'))).toBe(false);
});

browserTest('a narrow, dark page fits its width and shows clock times', async () => {
  const cellsAt = (time) => ({
    time: new Date(Date.UTC(2025, 0, 6, 9) + 1000 * time).toISOString(),
  });
  const folder = folderOf(scratch, { 'data/a.csv': swayTable(30, { cellsAt }) });
  const { page, shows } = await tab((await start(folder)).url);
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.setViewportSize({ width: 360, height: 740 });
  await shows('#place', /Mon,? 6 Jan.* 09:00:/);
  await expect
    .poll(() => page.evaluate(() => document.documentElement.scrollWidth), PATIENT)
    .toBe(360);
});
