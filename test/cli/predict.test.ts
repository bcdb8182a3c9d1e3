import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { evaluate, predict } from 'imukit/evaluate';
import { convertData, cutWindows, openData, readData, summarize } from 'imukit/io';
import { loadModel } from 'imukit/runtime';
import { describe, expect, test, vi } from 'vitest';
import { matchChannels } from '../../dist/data/adapt.js';
import { triad } from '../../dist/data/units.js';
import { predictWindows } from '../../dist/evaluate/windows.js';
import { encodeModel } from '../../dist/model/file.js';
import { withFilter } from '../../dist/model/filter-windows.js';
import { CLI, imukit, scratchFolder } from '../support/cli.js';
import { ACC_GYRO, modelAround } from '../support/models.js';
import { expectClose, noise } from '../support/numbers.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);
function write(name, contents) {
  writeFileSync(at(name), contents);
  return at(name);
}

/** Says which of acc_x and acc_y is larger over a second, so the right answers are known. */
const file = {
  ...modelAround(
    {
      input: [1, 50, 3],
      layers: [
        { kind: 'globalPool', mode: 'mean', name: 'mean' },
        { kind: 'dense', units: 2, name: 'out' },
      ],
    },
    { channels: ACC_GYRO.slice(0, 3), hop: 25, scaling: { mean: [3, 3, 0], std: [5, 5, 5] } },
  ),
  weights: new Map([
    ['out.kernel', Float32Array.of(1, 0, 0, 1, 0, 0)],
    ['out.bias', new Float32Array(2)],
  ]),
  classes: ['lie', '=stand'],
};
mkdirSync(at('run'));
const model = write('run/model.safetensors', encodeModel(file));

const HEADER = 'time,acc_z,acc_y,acc_x,label,subject\n';

/** Gravity on x (`lie`) or y, for `seconds` from `from`. The columns are not in the model's order. */
function rows(pose, from, seconds, { rateHz = 50, label = pose, subject = 'ann' } = {}) {
  const wobble = noise(seconds * rateHz, from);
  return Array.from(wobble, (z, row) => {
    const [x, y] = pose === 'lie' ? [9.8, z / 9] : [z / 9, 9.8];
    return `${(from + row / rateHz).toFixed(4)},${[z, y, x].map((v) => v.toFixed(4))},${label},${subject}\n`;
  }).join('');
}

const day = write('day.csv', HEADER + rows('lie', 0, 4) + rows('=stand', 4, 2));
const cells = (csv) =>
  csv
    .trim()
    .split('\n')
    .map((line) => line.split(','));

function json(args) {
  const { status, stdout, stderr } = imukit([...args, '--json']);
  expect(status, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

describe('predict', () => {
  test('puts ready-cut windows on one clock, and counts their overlap once', async () => {
    await convertData(day, at('day.npz'), { window: 50, hop: 25 });
    const [cut, whole] = [at('day.npz'), day].map((path) => json(['predict', model, path]));
    const spans = ({ predictions }) =>
      predictions.map(({ start, end, label }) => [start, end, label]);
    expect([spans(cut), cut.totals, cut.recordings]).toEqual([spans(whole), whole.totals, 1]);
  });

  test('its own output in the folder is no list of labels, and may be replaced', async () => {
    mkdirSync(at('own'));
    for (const name of ['a', 'b']) write(`own/${name}.csv`, readFileSync(day));
    const args = ['predict', model, at('own'), '--out', at('own/out.csv')];
    expect(json(args).windows).toBe(json(args).windows);
    const labelsOf = async (path) => (await readData(path)).recordings[0].labels;
    expect(await labelsOf(at('own'))).toEqual(await labelsOf(day));
  });

  test('names the flag to train with where the data lacks a sensor', () => {
    const wanted = ['acc', 'linacc', 'gyro'].flatMap((sensor) => triad(sensor));
    expect(() => matchChannels(ACC_GYRO, wanted)).toThrow('--channels acc,gyro ');
  });

  test('writes a row for each window, with labels that a spreadsheet takes for text', () => {
    const result = json(['predict', at('run'), day, '--out', at('out.csv')]);
    const [header, ...lines] = cells(readFileSync(at('out.csv'), 'utf8'));
    expect(header).toEqual(['start', 'end', 'label', 'confidence']);
    expect(lines).toHaveLength(11);
    expect(lines[1].slice(0, 3)).toEqual(['0.5', '1.5', 'lie']);
    expect(lines[10].slice(0, 3)).toEqual(['5', '6', "'=stand"]);
    expect(Number(lines[0][3])).toBeCloseTo(1 / (1 + Math.exp(-9.8 / 5)), 2);
    expect(result).toMatchObject({ windows: 11, recordings: 1 });
  });

  test('merges windows into segments, with an uncertain one between them', () => {
    const { segments, totals } = json(['predict', model, day, '--segments', '--threshold', '0.8']);
    expect(segments.map(({ label, start, end }) => [label, start, end])).toEqual([
      ['lie', 0, 3.75],
      ['uncertain', 3.75, 4.25],
      ['=stand', 4.25, 6],
    ]);
    expect(totals.map(({ seconds }) => seconds)).toEqual([3.75, 1.75, 0.5]);
  });

  test('smooths, takes a hop in seconds, and gives probabilities', () => {
    const flags = ['--hop', '1s', '--smooth', '3', '--probabilities'];
    const [header, ...lines] = cells(imukit(['predict', model, day, ...flags]).stdout);
    expect(header.slice(4)).toEqual(['p_lie', 'p_=stand']);
    expect(lines.map((line) => line[2])).toEqual([...Array(5).fill('lie'), "'=stand"]);
  });

  test('sees what training sees, through a change of rate, a gap and a filter', async () => {
    const options = { rateHz: 80 };
    const path = write(
      'fast.csv',
      HEADER +
        rows('lie', 0, 2, options) +
        rows('=stand', 2, 1, options) +
        rows('lie', 9, 2, options),
    );
    const filter = { description: 'a low-pass', sections: [[0.05, 0.05, 0, 1, -0.9, 0]] };
    const filtered = { ...file, preprocessing: { ...file.preprocessing, filter } };
    const { predictions } = json([
      'predict',
      write('f.safetensors', encodeModel(filtered)),
      path,
      '--probabilities',
    ]);
    const set = cutWindows(await readData(path), {
      rateHz: 50,
      window: 50,
      hop: 25,
      channels: ['acc_x', 'acc_y', 'acc_z'],
    });
    expect(predictions.map(({ start }) => start)).toEqual([0, 0.5, 1, 1.5, 2, 9, 9.5, 10]);
    const expected = predictWindows(filtered, withFilter(set, filter));
    expectClose(
      predictions.flatMap(({ probabilities }) => probabilities),
      expected.flatMap(({ probabilities }) => [...probabilities]),
      1e-6,
    );
  });

  test('names the recordings of a folder, and says which is too short', () => {
    mkdirSync(at('many'));
    write('many/a.csv', HEADER + rows('lie', 0, 1));
    write('many/b.csv', HEADER + rows('lie', 0, 0.5));
    const { stdout, stderr } = imukit(['predict', model, at('many')]);
    expect(cells(stdout).map((line) => line[4])).toEqual([
      'recording',
      expect.stringContaining('a.csv'),
    ]);
    expect(stderr).toMatch(/b\.csv.*shorter than/);
  });

  test('answers a live stream as it arrives, and gives its totals on Ctrl-C', async () => {
    const child = spawn(process.execPath, [CLI, 'predict', model, '-']);
    const output = { stdout: '', stderr: '' };
    for (const name in output) child[name].on('data', (text) => (output[name] += text));
    try {
      child.stdin.write(HEADER + rows('lie', 0, 3));
      await vi.waitFor(() => expect(output.stdout).toContain('1.5,2.5,lie'), 30_000);
      child.stdin.write(rows('=stand', 3, 2));
      await vi.waitFor(() => expect(output.stdout).toContain("3.5,4.5,'=stand"), 30_000);
    } finally {
      child.kill('SIGINT');
    }
    expect(await once(child, 'close')).toEqual([0, null]);
    expect(output.stderr).toMatch(/lie +0:00:03/);
  });
});

describe('predict in a program', () => {
  async function all(...args) {
    const result = await predict(...args);
    const [predictions, segments] = [[], []];
    for await (const batch of result) {
      predictions.push(...batch.predictions);
      segments.push(...batch.segments);
    }
    return { ...result.summary, predictions, segments, notices: result.notices };
  }
  const unix = (date) => Date.parse(date) / 1000;
  const berlin = { clockTimes: true, byDay: true, read: { timeZone: 'Europe/Berlin' } };

  test('takes bytes and a data set as it takes paths', async () => {
    const fromPaths = await all(at('run'), [day]);
    expect(fromPaths.windows).toBe(11);
    expect(await all(readFileSync(model), await readData(day))).toEqual(fromPaths);
    expect((await evaluate(readFileSync(model), await readData(day))).accuracy).toBeGreaterThan(
      0.9,
    );
    await expect(predict(undefined, day)).rejects.toThrow('Give the model as');
    await expect(evaluate(model, {})).rejects.toThrow('Give the data as');
  });

  test("splits totals at the wearer's midnight, and keeps clock times right as the clocks change", async () => {
    const starts = ['2024-03-30T22:59:57Z', '2024-03-31T00:59:58Z', '2024-03-31T21:59:59Z'];
    const path = write(
      'spring.csv',
      HEADER + starts.map((date) => rows('lie', unix(date), 4)).join(''),
    );
    const { segments, days } = await all(model, path, berlin);
    expect(segments.map(({ startTime, endTime }) => [startTime, endTime])).toEqual([
      ['2024-03-30T23:59:57.000+01:00', '2024-03-31T00:00:01.000+01:00'],
      ['2024-03-31T01:59:58.000+01:00', '2024-03-31T03:00:02.000+02:00'],
      ['2024-03-31T23:59:59.000+02:00', '2024-04-01T00:00:03.000+02:00'],
    ]);
    expect(days.map(({ date, subject, totals }) => [date, subject, totals[0].seconds])).toEqual([
      ['2024-03-30', 'ann', 3],
      ['2024-03-31', 'ann', 6],
      ['2024-04-01', 'ann', 3],
    ]);

    const flags = ['--segments', '--clock-times', '--by-day'];
    const { stdout, stderr } = imukit(['predict', model, path, ...flags]);
    const [header, first] = cells(stdout);
    expect([header.slice(3), first[4]]).toEqual([
      ['confidence', 'start_time', 'end_time'],
      '2024-03-30T22:59:57.000Z',
    ]);
    expect(stderr).toMatch(/in UTC; --time-zone[^]*2024-03-30 +0:00:04\n2024-03-31 +0:00:08/);
  });

  test('says when there are no dates, and where a sensor is stuck, as inspect does', async () => {
    const frozen = rows('lie', 2, 6).replace(/,[^,]+,[^,]+,9\.8/g, ',1,2,9.8');
    const path = write('frozen.csv', HEADER + rows('lie', 0, 2) + frozen);
    const { faults, notices, days } = await all(model, path, berlin);
    expect(faults).toMatchObject([{ kind: 'stuck', sensor: 'acc', end: 8 }]);
    expect([days, notices.map(({ kind }) => kind)]).toEqual([
      [],
      expect.arrayContaining(['calendar', 'stuck']),
    ]);
    expect((await summarize(await openData(path))).faults).toEqual(faults);
  });
});

describe('evaluate', () => {
  const people = write(
    'people.csv',
    HEADER +
      rows('lie', 0, 2, { label: 'Lie' }) +
      rows('=stand', 9, 2) +
      rows('lie', 0, 2, { subject: 'bo', label: '=stand' }) +
      rows('lie', 9, 1, { subject: 'bo', label: 'swim' }) +
      rows('lie', 19, 2, { subject: 'bo', label: '' }),
  );

  test('matches classes by name, counts unknown ones as errors, and skips the unlabelled', () => {
    const result = json(['evaluate', model, people, '--out', at('scores.json')]);
    expect(result.confusion).toEqual([
      [3, 0, 0],
      [3, 3, 0],
      [1, 0, 0],
    ]);
    expect(result.accuracy).toBe(0.6);
    expect(result.bySubject).toMatchObject([
      { subject: 'ann', accuracy: 1 },
      { subject: 'bo', accuracy: 0 },
    ]);
    expect(result.stderr).toContain('does not know swim');
    expect(result).toMatchObject(JSON.parse(readFileSync(at('scores.json'), 'utf8')));
  });

  test('scores chosen subjects, and warns of those that the run was trained on', () => {
    const split = { train: { subjects: ['bo'] }, validation: { subjects: [] } };
    write('run/metrics.json', JSON.stringify({ split }));
    const fair = imukit(['evaluate', at('run'), people, '--test-subjects', 'ann']);
    expect(fair.stdout).toContain('accuracy 100.0%');
    expect(fair.stderr).not.toContain('trained with');
    expect(imukit(['evaluate', at('run'), people]).stderr).toContain(
      'trained with subjects named bo',
    );
  });
});

test('export writes ONNX, and an int8 file that the runtime loads', async () => {
  expect(imukit(['export', at('run'), '--format', 'onnx', '--out', at('m.onnx')]).stdout).toContain(
    'x [windows, 50, 3]',
  );
  expect(readFileSync(at('m.onnx')).includes('probabilities')).toBe(true);
  json(['export', model, '--format', 'int8', '--out', at('small.safetensors')]);
  const bytes = readFileSync(at('small.safetensors'));
  expect(bytes.includes('"I8"')).toBe(true);
  expect((await loadModel(bytes)).classes).toEqual(file.classes);
});

const unlabelled = write('bare.csv', HEADER + rows('lie', 0, 2, { label: '' }));
const gyro = write('gyro.csv', HEADER.replaceAll('acc', 'gyro') + rows('lie', 0, 2));

test.each([
  ['does not exist', ['predict', at('nothing'), day]],
  ['has no model.safetensors', ['predict', folder, day]],
  ['is not a safetensors file', ['predict', day, model]],
  ['shorter than', ['predict', model, write('short.csv', HEADER + rows('lie', 0, 0.5))]],
  ['lacks acc', ['predict', model, gyro]],
  ['--hop 0', ['predict', model, day, '--hop', '0']],
  ['one of the inputs', ['predict', model, day, '--out', day]],
  ['one of the inputs', ['export', at('run'), '--format', 'int8', '--out', model]],
  ['no labelled window', ['evaluate', model, unlabelled]],
])('"%s" is one message and status 2, with nothing written (%#)', (message, args) => {
  const { status, stdout, stderr } = imukit(
    args.includes('--out') ? args : [...args, '--out', at('never')],
  );
  expect([status, stdout, existsSync(at('never'))]).toEqual([2, '', false]);
  expect(stderr.split('\n').filter((line) => line.startsWith('error:'))).toEqual([
    expect.stringContaining(message),
  ]);
});
