// Files in the layouts that recorders write, holding the invented signal of recordings.ts.
import { DEGREES, fixed, G, lines, signal, text } from './recordings.js';

/** 2024-03-05T10:00:00Z. */
export const EPOCH = 1709632800;

export const acc = (values, factor = 1) => fixed(values.slice(0, 3), factor);
export const gyro = (values, factor = 1) => fixed(values.slice(3), factor);
/** The signal's acceleration in two halves, as phones give it. */
export const gravity = (_, factor = 1) => fixed([0, 0, G], factor);
export const linear = ([x, y, z], factor = 1) => fixed([x, y, z - G], factor);
export const angles = ([x, y, z]) => fixed([40 * x, 30 * y, 10 * z]);
export const xyz = (name) => [...'xyz'].map((axis) => name.replace('?', axis));
export const ms = (t, start = EPOCH) => Math.round(1000 * (start + t));
export const ns = (t, start = EPOCH) => `${ms(t, start)}000000`;
export const wall = (t, start = EPOCH) => new Date(ms(t, start)).toISOString().slice(0, -1);

export function table(header, write, options?) {
  return text(String(header), lines(write, options));
}

export function samples(count = 200, hz = 50) {
  return Array.from({ length: count }, (_, row) => ({ t: row / hz, values: signal(row / hz) }));
}

export function vector(cells) {
  const [x, y, z] = cells.map(Number);
  return { x, y, z };
}

/** Acceleration and rotation on Unix time. */
export function imu(start = EPOCH, options?) {
  const header = ['timestamp', xyz('acc_?'), xyz('gyro_?')];
  return table(header, (t, values) => [ms(t, start), fixed(values)], options);
}

export function sensorLogger(pick, start = EPOCH) {
  return table('time,seconds_elapsed,z,y,x', (t, values) => [
    ns(t, start),
    t,
    pick(values).reverse(),
  ]);
}

/** The two files of one MetaWear recording, whose local time is an hour ahead of UTC. */
export function metaWear(name, start = EPOCH, address = 'C42732BE255C') {
  const file = (sensor, unit, pick) => [
    `${name}_MetaWear_${wall(0, start).replaceAll(':', '.')}_${address}_${sensor}_50.000Hz_1.4.4.csv`,
    table(['epoch (ms),time (01:00),elapsed (s)', xyz(`?-axis (${unit})`)], (t, values) => [
      ms(t, start),
      wall(t + 3600, start),
      t,
      pick(values),
    ]),
  ];
  return Object.fromEntries([
    file('Accelerometer', 'g', (values) => acc(values, 1 / G)),
    file('Gyroscope', 'deg/s', (values) => gyro(values, DEGREES)),
  ]);
}

export function edgeImpulse() {
  const sensors = xyz('acc_?').map((name) => ({ name, units: 'm/s2' }));
  const values = samples().map(({ values }) => values.slice(0, 3));
  return JSON.stringify({ signature: '0', payload: { interval_ms: 20, sensors, values } });
}

/** Each run of one label in a recording, as `label rows`. */
export function labelRuns({ recordings, classes }, index = 0) {
  const runs: [string, number][] = [];
  for (const id of recordings[index].labels ?? []) {
    const name = classes[id] ?? '-';
    if (runs.at(-1)?.[0] === name) runs.at(-1)![1]++;
    else runs.push([name, 1]);
  }
  return runs.map((run) => run.join(' '));
}
