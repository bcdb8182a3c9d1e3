import { createHash } from 'node:crypto';
import * as imukit from 'imukit';
import { afterAll, beforeAll, expect } from 'vitest';
import { browserTest, startSite } from '../support/browser.js';

/** Runs in Node and, as text, in the page. */
async function load({ createLoader, parseAugment, slidingStarts }, workers) {
  const source = {
    samples: new Float32Array(3000).map((_, i) => ((i * i) % 97) / 97),
    channels: ['x', 'y', 'z'].map((axis) => ({ name: axis, sensor: 'acc', axis })),
    rateHz: 50,
    length: 32,
    starts: slidingStarts({ to: 1000, length: 32, hop: 16 }),
  };
  const views = [parseAugment('rotate,timeWarp,octaveMix,jitter')];
  const loader = createLoader(source, { batchSize: 8, seed: 5, views, workers, reuse: true });
  const values = [];
  let memory;
  for await (const batch of loader.batches({ count: 20 })) {
    values.push(...batch.views[0].data);
    memory = batch.views[0].data.buffer.constructor.name;
  }
  loader.close();
  return { memory, values: values.join() };
}

const hash = (text) => createHash('sha256').update(text).digest('hex');
let site;
beforeAll(async () => {
  const main = `import * as imukit from 'imukit'; window.load = (workers) => (${load})(imukit, workers);`;
  site = await startSite({ files: { 'main.js': main } });
});
afterAll(() => site.close());

browserTest.each([
  [true, 'SharedArrayBuffer'],
  [false, 'ArrayBuffer'],
])("with isolation %s, workers use a %s and give Node's bytes", async (isolated, memory) => {
  const wanted = hash((await load(imukit, 0)).values);
  const page = await site.open({ isolated });
  for (const workers of [0, 1, 2]) {
    const result = await page.evaluate((count) => window.load(count), workers);
    expect([hash(result.values), result.memory]).toEqual([
      wanted,
      workers ? memory : 'ArrayBuffer',
    ]);
  }
  expect(site.errors).toEqual([]);
});

browserTest('a worker whose script is missing rejects the iteration', async () => {
  const page = await site.open();
  await page.context().route('**/worker*', (route) => route.fulfill({ status: 404 }));
  await expect(page.evaluate(() => window.load(1))).rejects.toThrow(/worker failed/);
});
