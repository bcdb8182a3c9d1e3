import { afterAll, beforeAll, expect } from 'vitest';
import { browserTest, startSite } from '../support/browser.js';

const MAIN = `
  import { simulateDataset } from 'imukit';
  import { train } from 'imukit/train';

  window.run = async () => {
    const data = simulateDataset({ subjects: 5, seconds: 8 });
    const { model, metrics } = await train(data, { threads: 2, steps: 8 });
    const digest = await crypto.subtle.digest('SHA-256', model);
    return { backend: metrics.backend, digest: [...new Uint8Array(digest)].join() };
  };
`;

let site;
beforeAll(async () => (site = await startSite({ files: { 'main.js': MAIN } })));
afterAll(() => site.close());

browserTest(
  'a page trains on threads where it has shared memory, and to the same model on one where not',
  async () => {
    const results = [];
    for (const isolated of [true, false]) {
      const page = await site.open({ isolated });
      results.push(await page.evaluate('run()'));
    }
    expect(results[0].backend).toMatch(/^wasm on 2 threads/);
    expect(results[1].backend).toMatch(/^wasm on 1 thread, since it has no shared memory/);
    expect(results[1].digest).toBe(results[0].digest);
    expect(site.errors).toEqual([]);
  },
);
