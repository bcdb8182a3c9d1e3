/** Invented gestures, for a computer with no sensors. The stream also has a movement that is in no take. */
import type { Movement } from './movements.js';
import { NOTHING, triad, type Chunk } from './signal.js';

const RATE_HZ = 50;
const TAKES = 8;
const GRAVITY = 9.81;
const { sin, cos, PI } = Math;

/** Acceleration beyond gravity, and rotation, as the phase goes from 0 to 1. */
type Shape = (phase: number) => number[];

const GESTURES: Record<string, Shape> = {
  Punch: (p) => [0, 22 * sin(2 * PI * p), 3 * sin(4 * PI * p), 1.5 * sin(2 * PI * p), 0, 0],
  Circle: (p) => [9 * sin(3 * PI * p), 0, 9 * cos(3 * PI * p), cos(3 * PI * p), 0, sin(3 * PI * p)],
  Twist: (p) => [-8 * sin(PI * p), 0, -5 * sin(PI * p), 0, 7 * sin(2 * PI * p), 0],
};
const REST: Shape = () => [0, 0, 0, 0, 0, 0];
const FIDGET: Shape = (p) => [
  sin(31 * p),
  sin(47 * p),
  cos(23 * p),
  0.4 * sin(37 * p),
  0.3 * cos(29 * p),
  0,
];
const SCRUB: Shape = (p) => [
  14 * sin(130 * p),
  6 * sin(130 * p),
  0,
  0,
  2 * sin(130 * p),
  5 * cos(130 * p),
];

/** Movements one after another, each a little faster or stronger than the last time. */
function perform(parts: readonly [shape: Shape, seconds: number][], seed: number): Chunk {
  let state = 7919 * seed;
  const random = (): number => (state = (state * 16807) % 2147483647) / 2147483647 - 0.5;
  const rows = parts.flatMap(([shape, seconds]) => {
    const length = Math.round(RATE_HZ * seconds * (1 + 0.3 * random()));
    const strength = 1 + 0.4 * random();
    return Array.from({ length }, (_, row) => {
      const swell = strength * Math.sqrt(sin((PI * row) / length));
      return shape(row / length).map(
        (value, channel) =>
          swell * value + (channel === 2 ? GRAVITY : 0) + (channel < 3 ? 0.3 : 0.06) * random(),
      );
    });
  });
  return {
    channels: [...triad('acc'), ...triad('gyro')],
    samples: Float32Array.from(rows.flat()),
    times: Float64Array.from(rows, (_, row) => row / RATE_HZ),
  };
}

export function gestureTakes(): Movement[] {
  let seed = 1;
  return [
    { name: NOTHING, takes: [REST, FIDGET].map((shape) => perform([[shape, 10]], ++seed)) },
    ...Object.entries(GESTURES).map(([name, shape]) => ({
      name,
      takes: Array.from({ length: TAKES }, () => perform([[shape, 1]], ++seed)),
    })),
  ];
}

export function gestureStream(): Chunk {
  const { Punch, Circle, Twist } = GESTURES;
  const parts = [Punch, Circle, Punch, SCRUB, Twist, Circle].flatMap((shape): [Shape, number][] => [
    [REST, 1.5],
    [shape, shape === SCRUB ? 3 : 1],
  ]);
  return perform(parts, 1);
}
