import { mirror } from 'imukit';
import { expect, test } from 'vitest';
import { expectClose, noise } from '../support/numbers.js';
import { triad } from '../support/signals.js';

const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];

test.each(['x', 'y', 'z'])('mirrored in %s, the sensors still agree with each other', (axis) => {
  // A device that only rotates sees gravity move at the rate gravity x gyro. A mirror keeps that law,
  // and the same one for any other product of a vector and a pseudovector.
  const [gravity, gyro, mag] = [1, 2, 3].map((seed) => [...noise(3, seed)]);
  const row = [...gyro, 5, ...gravity, ...mag, ...cross(gravity, gyro), ...cross(gravity, mag)];
  const channels = [
    ...triad('gyro'),
    { name: 'pressure', sensor: 'other' },
    ...['gravity', 'mag', 'acc', 'linacc'].flatMap((sensor) => triad(sensor)),
  ];
  const { data } = mirror({ axis }).apply({
    data: Float32Array.from(row),
    shape: [1, 1, 16],
    channels,
  });
  const at = (first) => [...data.subarray(first, first + 3)];
  expectClose(
    at(4),
    gravity.map((value, i) => ('xyz'[i] === axis ? -value : value)),
    0,
  );
  expectClose(at(10), cross(at(4), at(0)));
  expectClose(at(13), cross(at(4), at(7)));
  expect(data[3]).toBe(5);
});
