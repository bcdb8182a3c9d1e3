import { cutWindows, fitScaling } from 'imukit/io';
import { test } from 'vitest';
import { triad } from '../../dist/data/units.js';
import { expectClose } from '../support/numbers.js';

test('a quiet axis is scaled by a fifth of its triad’s widest, and a scalar by its own spread', () => {
  const spreads = [10, 0.01, 3, 0.01];
  const samples = Float32Array.from({ length: 32 }, (_, i) => spreads[i % 4] * (-1) ** (i >> 2));
  const channels = [...triad('acc'), { name: 'light', sensor: 'other' }];
  const recordings = [{ name: 'one', rateHz: 50, samples }];
  const dataset = { channels, classes: [], rateHz: 50, recordings, notices: [] };
  const { std } = fitScaling(cutWindows(dataset, { window: 8, channels: ['all'] }));
  expectClose(std, [10, 2, 3, 0.01], 1e-6);
});
