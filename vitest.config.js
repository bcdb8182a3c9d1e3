import { availableParallelism } from 'node:os';
import { defaultExclude, defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** Short files that start many processes. Begun late, one would leave the other cores idle at the end. */
const SLOW = /test\/(docs\/samples|cli\/train|examples\/|runs\/(queue|sweep))/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(SLOW.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

// test/package rebuilds dist/ and needs the npm registry, so it runs alone: `npm run test:package`.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'package' ? 'test/package/*.test.ts' : 'test/**/*.test.ts'],
    exclude: [...defaultExclude, ...(mode === 'package' ? [] : ['test/package/**'])],
    // Tests run the built package as Node loads it, workers and all.
    server: { deps: { external: [/\/dist\//] } },
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: Math.min(availableParallelism(), 8),
    sequence: { sequencer: SlowFirst },
    reporters: ['default', './test/support/skip-reporter.js'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
