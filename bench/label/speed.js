// Times `imukit label` in Chromium: the first view, the suggestions and the zoom, with the server's peak memory.
// Usage: node bench/label/speed.js [HOURS or FILE]. The default is 10 hours of a simulated CSV, with six
// channels at 100 Hz. A week, 168 hours, takes 5 GB of disk. CHROMIUM names the browser.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { simulateDataset } from 'imukit';
import { chromium } from 'playwright-core';

const CLI = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const RATE_HZ = 100;
const ANSWERS = 20;
const ZOOMS = 24;
const TELL_USAGE = `data:text/javascript,import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('message', () => process.send(process.resourceUsage())).channel.unref();`;

function writeHours(path, hours) {
  const { channels, recordings } = simulateDataset({ subjects: 4, seconds: 90, rateHz: RATE_HZ });
  const rows = recordings.flatMap(({ samples }) =>
    Array.from({ length: samples.length / channels.length }, (_, row) =>
      Array.from(samples.subarray(row * channels.length, (row + 1) * channels.length), (value) =>
        value.toFixed(3),
      ).join(),
    ),
  );
  writeFileSync(path, `time,${channels.map(({ name }) => name)}\n`);
  for (let first = 0; first < hours * 3600 * RATE_HZ; first += rows.length)
    appendFileSync(
      path,
      rows.map((cells, row) => `${(first + row) / RATE_HZ},${cells}\n`).join(''),
    );
  return path;
}

async function measure(data, folder, page) {
  const began = performance.now();
  const args = ['label', data, '--labels', join(folder, 'labels.csv'), '--out', folder, '--json'];
  const server = spawn(process.execPath, ['--import', TELL_USAGE, CLI, ...args], {
    stdio: ['ignore', 'pipe', 'ignore', 'ipc'],
  });
  const usage = async () => {
    server.send('usage');
    const [{ userCPUTime, systemCPUTime, maxRSS }] = await once(server, 'message');
    return {
      at: performance.now(),
      cpu: (userCPUTime + systemCPUTime) / 1e6,
      megabytes: (maxRSS * 1024) / 1e6,
    };
  };
  const since = async (before) => {
    const { at, cpu } = await usage();
    return {
      seconds: +((at - before.at) / 1000).toFixed(2),
      'server CPU': +(cpu - before.cpu).toFixed(2),
    };
  };
  const frame = () => page.evaluate(() => new Promise(requestAnimationFrame));
  const offered = () => page.waitForFunction(() => !document.getElementById('skip').hidden);
  try {
    const [printed] = await once(server.stdout, 'data');
    await Promise.all([page.waitForResponse(/trace/), page.goto(JSON.parse(printed).url)]);
    await frame();
    const figures = { 'first view': await since({ at: began, cpu: 0 }) };
    await offered();
    figures['first suggestion'] = await since({ at: began, cpu: 0 });

    const answers = [];
    for (let count = 0; count < ANSWERS; count++) {
      const before = await usage();
      if (count < 4) {
        await page.keyboard.press('c');
        await page.keyboard.type(`class ${count}`);
      }
      await Promise.all([page.waitForResponse(/edit/), page.keyboard.press('Enter')]);
      await frame();
      await offered();
      answers.push(await since(before));
    }
    answers.sort((a, b) => a.seconds - b.seconds);
    figures['next suggestion, median'] = answers[ANSWERS / 2];
    figures['next suggestion, slowest'] = answers.at(-1);

    await page.keyboard.press('f');
    await page.evaluate(() => performance.clearResourceTimings());
    for (let count = 0; count < ZOOMS; count++) {
      await page.waitForTimeout(250);
      await page.keyboard.press('+');
    }
    const slowest = await page.evaluate(() =>
      Math.max(
        ...performance
          .getEntriesByType('resource')
          .filter(({ name }) => /trace/.test(name))
          .map(({ duration }) => duration),
      ),
    );
    figures['a view while zooming, slowest'] = { seconds: +(slowest / 1000).toFixed(2) };
    figures['a view while zooming, slowest'].reached = (await page.textContent('#place')).match(
      /[\d.]+ \w+ in view/,
    )[0];
    const labelling = await usage();
    await page.keyboard.press('t');
    await page.waitForSelector('#report[open]');
    figures.training = await since(labelling);
    console.table(figures);
    const heap = await page.evaluate(() => performance.memory.totalJSHeapSize / 1e6);
    const sizes = [labelling.megabytes, (await usage()).megabytes, heap].map(Math.round);
    console.log(
      `Peak MB of the server: ${sizes[0]}, and ${sizes[1]} with training. The page's heap: ${sizes[2]}.`,
    );
  } finally {
    server.kill();
  }
}

const [given = '10'] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'imukit-bench-'));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
});
try {
  const data = Number(given) ? writeHours(join(folder, 'wrist.csv'), Number(given)) : given;
  console.log(`${data}: ${Math.round(statSync(data).size / 1e6)} MB`);
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(300_000);
  await measure(data, folder, page);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
