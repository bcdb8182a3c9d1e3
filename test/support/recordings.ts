import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readData } from 'imukit/io';
import { expect } from 'vitest';
import { expectClose } from './numbers.js';

export const G = 9.80665;
export const DEGREES = 180 / Math.PI;
export const HEADER = 'time,acc_x,acc_y,acc_z,gyro_x,gyro_y,gyro_z';

/** An invented signal at `t` seconds: acceleration in m/s², then rotation in rad/s. */
export function signal(t: number) {
  const wave = (hz, phase) => Math.sin(2 * Math.PI * hz * t + phase);
  return [
    2 * wave(1, 0.4),
    wave(0.7, 2),
    9.7 + wave(1.3, 1),
    0.6 * wave(0.9, 3),
    1.1 * wave(0.5, 1),
    0.2 * wave(1.1, 5),
  ];
}

/** A line for each sample from `write(t, values, index)`, which gives a string or cells. */
export function lines(
  write: (t: number, values: number[], index: number) => unknown = (t, values) => [
    t.toFixed(3),
    ...fixed(values),
  ],
  { rows = 200, hz = 50, start = 0 } = {},
) {
  return Array.from({ length: rows }, (_, index) => {
    const t = start + index / hz;
    return String(write(t, signal(t), index));
  });
}

export function fixed(values: number[], factor = 1) {
  return values.map((value) => (value * factor).toFixed(6));
}

export function text(...parts) {
  return `${parts.flat().join('\n')}\n`;
}

/** Writes `{ path: contents }` into a new folder under `root`, and gives that folder. */
export function writeFiles(root: string, files) {
  const folder = mkdtempSync(join(root, 'case'));
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents as string);
  }
  return folder;
}

export function readText(root: string, contents, options = {}, name = 'recording.csv') {
  return readData(join(writeFiles(root, { [name]: contents }), name), options);
}

export function timesOf({ times, samples, rateHz }, width) {
  return times
    ? [...times]
    : Array.from({ length: samples.length / width }, (_, row) => row / rateHz);
}

/** The data set is one recording of the signal, in the sensors named (`acc` stands for `linacc` too). */
export function expectSignal(
  dataset,
  sensors = ['acc', 'gyro'],
  { rows = 200, start = 0, tolerance = 1e-5 } = {},
) {
  const names = dataset.channels.map(({ name }) => name);
  const [recording, ...others] = dataset.recordings;
  const times = timesOf(recording, names.length);
  expect([others.length, times.length]).toEqual([0, rows]);
  for (const sensor of sensors) {
    for (const axis of [0, 1, 2]) {
      const name = `${sensor}_${'xyz'[axis]}`;
      expect(names).toContain(name);
      const actual = times.map(
        (_, row) => recording.samples[row * names.length + names.indexOf(name)],
      );
      expectClose(
        actual,
        times.map((t) => signal(start + t)[(sensor.endsWith('gyro') ? 3 : 0) + axis]),
        tolerance,
        name,
      );
    }
  }
}

export function repairsOf({ notices }) {
  return Object.fromEntries(
    notices.filter(({ level }) => level === 'repair').map(({ kind, count }) => [kind, count]),
  );
}

export function warningsOf({ notices }) {
  return notices
    .filter(({ level }) => level === 'warning')
    .map(({ message }) => message)
    .join('\n');
}
