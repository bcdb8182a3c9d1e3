import fc from 'fast-check';
import { cutWindows } from 'imukit/io';
import { expect, test } from 'vitest';
import { StreamCutter } from '../../dist/data/cut-stream.js';
import { sliceRows } from '../../dist/data/rows.js';
import { triad } from '../../dist/data/units.js';
import { gatherWindows } from '../../dist/signal/windows.js';
import { noise } from '../support/numbers.js';

const channels = triad('acc');
const ROWS = 900;
const recordings = [1, 2].map((seed) => ({
  name: String(seed),
  rateHz: 50,
  times: Float64Array.from({ length: ROWS }, (_, row) => row / 50 + (row < 500 ? 0 : 9)),
  samples: noise(ROWS * channels.length, seed).map((value) => 30 * value),
  labels: Int32Array.from({ length: ROWS }, (_, row) => (row >> 7) % 2),
}));

test('windows cut from chunks of any size are those cut from the whole', () => {
  const options = fc.record({
    window: fc.integer({ min: 8, max: 60 }),
    hop: fc.integer({ min: 7, max: 200 }),
    rateHz: fc.constantFrom(50, 20),
    peaks: fc.boolean(),
  });
  const sizes = fc.integer({ min: 5, max: ROWS });
  const same = fc.property(options, sizes, fc.nat(2), (given, size, trimSeconds) => {
    const preset = { name: 'trimmed', trimSeconds };
    const whole = cutWindows(
      { channels, classes: ['a', 'b'], rateHz: 50, recordings, notices: [], preset },
      given,
    );
    const cutter = new StreamCutter(channels, given.rateHz, preset, given);
    const cuts = [];
    for (const recording of recordings) {
      for (let from = 0; from < ROWS; from += size)
        cuts.push(
          ...cutter.push({ ...sliceRows(recording, from, from + size), recording, rateHz: 50 }),
        );
    }
    cuts.push(...cutter.end());
    const bytes = (windows) => Buffer.from(gatherWindows(windows).data.buffer);
    expect(cuts.flatMap(({ labels }) => [...labels])).toEqual([...whole.labels]);
    expect(Buffer.concat(cuts.map(bytes)).equals(bytes(whole))).toBe(true);
  });
  fc.assert(same, { seed: 1, numRuns: 60 });
});
