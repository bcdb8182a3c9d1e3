/** A data set from arrays, for a program or a page that has no files to read. */
import type { Channel } from '../signal/channels.js';
import { check, checkPositive } from '../signal/checks.js';
import { typicalStep } from '../signal/rate.js';
import { ClassTable, sortedClasses } from './classes.js';
import { UNLABELLED, type Dataset } from './dataset.js';
import { Notices } from './notices.js';
import { SubjectNames } from './subjects.js';
import { SENSORS, triad, type VectorSensor } from './units.js';

export interface RecordingArrays {
  /** Interleaved, or a list of rows. Acceleration is in m/s², and rotation in rad/s. */
  samples: ArrayLike<number> | readonly (readonly number[])[];
  /** Increasing seconds, one for each row. Default: evenly spaced at the rate. */
  times?: ArrayLike<number>;
  /** One class for the whole recording, or one for each row, where `null` is unlabelled. */
  labels?: string | readonly (string | null)[];
  subject?: string;
  name?: string;
}

export interface DatasetArrays {
  /** In the order of the samples. `acc` or `wrist_gyro` is three channels, and `acc_x` or `pressure` is one. */
  channels: readonly string[];
  rateHz: number;
  recordings: readonly RecordingArrays[];
}

const FIELDS = ['samples', 'times', 'labels', 'subject', 'name'];

function channelsNamed(name: string): Channel[] {
  const [, position, sensor, axis] =
    new RegExp(`^(?:(.+)_)?(${SENSORS.join('|')})(?:_([xyz]))?$`).exec(name) ?? [];
  if (!sensor) return [{ name, sensor: 'other' }];
  return triad(sensor as VectorSensor, position).filter((one) => !axis || one.axis === axis);
}

function samplesOf(given: RecordingArrays['samples'], width: number, name: string): Float32Array {
  const rows = Array.isArray(given?.[0]) ? (given as number[][]) : [];
  const values = Array.from(rows.length > 0 ? rows.flat() : ((given ?? []) as ArrayLike<number>));
  const whole = values.length % width === 0 && rows.every((row) => row.length === width);
  check(whole && values.length > 0, `${name}: samples`, `rows of ${width} values`, given);
  const at = values.findIndex((value) => !Number.isFinite(value));
  check(at < 0, `${name}: each value of row ${Math.floor(at / width)}`, 'a number', values[at]);
  return Float32Array.from(values);
}

function timesOf(given: ArrayLike<number>, rows: number, hz: number, name: string): Float64Array {
  const times = Float64Array.from(given, (time) => time - given[0]);
  const rises = times.every((time, row) => row === 0 || time > times[row - 1]);
  check(rises && times.length === rows, `${name}: times`, `${rows} increasing seconds`, given);
  const rate = rows > 1 ? 1 / typicalStep(times) : hz;
  const near = rate > hz / 2 && rate < hz * 2;
  check(near, `${name}: the rate of its times, in seconds,`, `about ${hz} Hz`, rate);
  return times;
}

/** Checks and copies the arrays. Classes are numbered in the order of their names, as when files are read. */
export function createDataset(arrays: DatasetArrays): Dataset {
  const { channels: names, rateHz, recordings: given } = { ...arrays };
  const channels = Array.isArray(names) ? names.map(String).flatMap(channelsNamed) : [];
  const { size } = new Set(channels.map(({ name }) => name));
  const distinct = size > 0 && size === channels.length;
  check(distinct, 'channels', "a list of different names, such as ['acc', 'gyro']", names);
  checkPositive('rateHz', rateHz);
  check(given instanceof Array && given.length > 0, 'recordings', 'a list of one or more', given);
  const notices = new Notices();
  const [table, subjects] = [new ClassTable(notices), new SubjectNames(notices)];
  const recordings = given.map((one, index) => {
    const { name = `recordings[${index}]`, subject, labels: texts } = { ...one };
    const stray = Object.keys({ ...one }).find((field) => !FIELDS.includes(field));
    check(!stray, `${name}: each field`, `one of ${FIELDS.join(', ')}`, stray);
    const samples = samplesOf(one?.samples, channels.length, name);
    const rows = samples.length / channels.length;
    const each = typeof texts === 'string' ? Array<string>(rows).fill(texts) : texts;
    check(!each || each.length === rows, `${name}: labels`, `one name or a list of ${rows}`, texts);
    const labels = each && Int32Array.from(each, (text) => table.idOf(String(text ?? ''), name));
    const times = one.times && timesOf(one.times, rows, rateHz, name);
    return subjects.respell({ name, subject: subject?.toString(), rateHz, samples, times, labels });
  });
  const classes = sortedClasses(table.names);
  const numbers = table.names.map((name) => classes.indexOf(name));
  for (const { labels } of recordings)
    labels?.forEach((id, row) => (labels[row] = numbers[id] ?? UNLABELLED));
  return { channels, classes, rateHz, recordings, notices: notices.list() };
}
