import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { CLI, imukit, imukitHere, scratchFolder } from '../support/cli.js';
import { SMALL_FLAGS, writeTable } from '../support/runs.js';

const scratch = scratchFolder();
const data = writeTable(join(scratch, 'people.csv'));
const argsFor = (out: string, ...more: string[]) => [
  'train',
  data,
  '--out',
  join(scratch, out),
  ...SMALL_FLAGS,
  ...more,
];
const read = (...path: string[]) => readFileSync(join(scratch, ...path));

test('train says what it read and whom it tested, and its model predicts', async () => {
  const { status, stdout, stderr } = imukit(argsFor('run', '--epochs', '10'));
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(
    /Read 6 recordings of 6 subjects[^]*epoch \d+\/10 {2}loss \d\.\d+ {2}\d+ s left/,
  );
  expect(stdout).toContain('Tested on a person the model never saw: 6.');
  const metrics = JSON.parse(read('run', 'metrics.json'));
  expect(metrics.split.test.subjects).toEqual(['6']);
  const trained = [...metrics.split.train.subjects, ...metrics.split.validation.subjects];
  expect(trained.sort()).toEqual(['1', '2', '3', '4', '5']);

  const out = join(scratch, 'activities.csv');
  expect((await imukitHere(['predict', join(scratch, 'run'), data, '--out', out])).status).toBe(0);
  expect(String(read('activities.csv'))).toMatch(/^start,end,label,confidence/);
});

test('an existing run is replaced only when asked, and its config reproduces it', async () => {
  expect((await imukitHere(argsFor('kept', '--epochs', '1'))).status).toBe(0);
  const model = read('kept', 'model.safetensors');
  const refused = await imukitHere(argsFor('kept', '--epochs', '2'));
  expect([refused.status, refused.stderr]).toEqual([2, expect.stringContaining('--overwrite')]);
  expect((await imukitHere(argsFor('kept', '--epochs', '2', '--resume'))).stderr).toContain(
    'other data or options',
  );
  expect((await imukitHere(argsFor('kept', '--overwrite', '--window', '9999'))).status).toBe(2);
  expect(read('kept', 'model.safetensors')).toEqual(model);

  const copy = await imukitHere([
    'train',
    data,
    '--out',
    join(scratch, 'copy'),
    '--json',
    '--config',
    join(scratch, 'kept', 'config.json'),
  ]);
  expect(JSON.parse(copy.stdout)).toEqual(JSON.parse(read('copy', 'metrics.json')));
  expect(read('copy', 'model.safetensors')).toEqual(model);
  expect((await imukitHere(argsFor('kept', '--epochs', '2', '--overwrite'))).status).toBe(0);
  expect(read('kept', 'model.safetensors')).not.toEqual(model);
});

test.each([
  [['--window', '9999'], /shorter than a window/],
  [['--model', 'vgg', '--model-option', 'filters=3', '--window', '16'], /no option "filters"/],
  [['--method', 'magic'], /--method.*Give one of supervised/],
  [['--method', 'cos', '--method-option', 'alfa=1'], /no option "alfa".*alpha/],
  [['--test-subjects', '77'], /names 77/],
  [['--freeze'], /pre-trained/],
  [['--backend', 'cuda'], /npm install @tensorflow\/tfjs-node-gpu/],
  [['--config', join(scratch, 'broken.json')], /broken\.json, line 2/],
])('%j gets one message, status 2 and no folder', async (flags, message) => {
  writeFileSync(join(scratch, 'broken.json'), '{\n"epochs": 1,}');
  const { status, stdout, stderr } = await imukitHere(argsFor('never', ...flags));
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr.match(/^error: .*/gm)).toEqual([expect.stringMatching(message)]);
  expect(existsSync(join(scratch, 'never'))).toBe(false);
});

test('folds test every subject once, and report mean and spread', async () => {
  const flags = ['--folds', '3', '--epochs', '1', '--model-option', 'filters=8', '--json'];
  const {
    test: mean,
    spread,
    runs,
  } = JSON.parse(
    (await imukitHere(['train', data, '--out', join(scratch, 'folds'), ...flags])).stdout,
  );
  expect(runs.flatMap((run) => run.split.test.subjects).sort()).toEqual([
    '1',
    '2',
    '3',
    '4',
    '5',
    '6',
  ]);
  const [a, b, c] = runs.map((run) => run.test.accuracy);
  expect(mean.accuracy).toBeCloseTo((a + b + c) / 3, 12);
  expect(spread.accuracy).toBeCloseTo(
    Math.sqrt(((a - b) ** 2 + (b - c) ** 2 + (a - c) ** 2) / 6),
    12,
  );
  expect(existsSync(join(scratch, 'folds', 'fold-3', 'model.safetensors'))).toBe(true);
});

test('the random split of windows warns that it leaks', async () => {
  const flags = ['--split', 'random-windows', '--epochs', '1', '--model-option', 'filters=8'];
  expect(
    (await imukitHere(['train', data, '--out', join(scratch, 'leaky'), ...flags])).stderr,
  ).toMatch(/warning: .*leaks/);
});

describe('an interrupted run', () => {
  const LONG = ['--epochs', '150'];
  let whole: Buffer;
  beforeAll(async () => {
    await imukitHere(argsFor('whole', ...LONG));
    whole = read('whole', 'model.safetensors');
  });

  async function interrupt(out: string, signal: NodeJS.Signals, ...more: string[]) {
    const child = spawn(process.execPath, [CLI, ...argsFor(out, ...LONG, ...more)]);
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    const closed = once(child, 'close');
    while (!stderr.includes('epoch') || !existsSync(join(scratch, out, 'checkpoint.safetensors'))) {
      expect(child.exitCode, stderr).toBeNull();
      await sleep(5);
    }
    child.kill(signal);
    await closed;
    expect(existsSync(join(scratch, out, 'model.safetensors'))).toBe(false);
    return stderr;
  }

  test('resumes to the same weights after Ctrl-C and kill -9', async () => {
    expect(await interrupt('stopped', 'SIGINT')).toContain('--resume');
    await interrupt('stopped', 'SIGKILL', '--resume');
    expect(
      (await imukitHere(['train', data, '--out', join(scratch, 'stopped'), '--resume'])).status,
    ).toBe(0);
    expect(read('stopped', 'model.safetensors')).toEqual(whole);
  });

  test('keeps its last checkpoint whole when there is no room for the next', async () => {
    await interrupt('full', 'SIGKILL');
    const checkpoint = read('full', 'checkpoint.safetensors');
    const limited = ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath, CLI];
    const { status, stderr } = spawnSync('sh', [...limited, ...argsFor('full', '--resume')], {
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([1, expect.stringContaining('no room left')]);
    expect(read('full', 'checkpoint.safetensors')).toEqual(checkpoint);
    expect((await imukitHere(argsFor('full', '--resume'))).status).toBe(0);
    expect(read('full', 'model.safetensors')).toEqual(whole);
  });
});

test('pretrain and train --from work from the command line', async () => {
  const encoder = join(scratch, 'encoder');
  const pretrained = await imukitHere([
    'pretrain',
    data,
    '--out',
    encoder,
    ...SMALL_FLAGS.filter((flag) => flag !== '--no-novelty'),
    '--method',
    'multitask',
    '--epochs',
    '1',
  ]);
  expect(pretrained.stdout).toMatch(/pretext task[^]*permute +\d+\.\d%/);
  const from = ['train', data, '--out', join(scratch, 'from'), '--from', encoder, '--epochs', '1'];
  expect((await imukitHere([...from, '--test-subjects', '2'])).stderr).toContain(
    'pre-trained on recordings of 2',
  );
  expect((await imukitHere([...from, '--test-subjects', '6'])).status).toBe(0);
});

test('demo says that its data is simulated, and recognises a newcomer', async () => {
  const { status, stdout, stderr } = await imukitHere(['demo', '--json']);
  expect([status, stderr]).toEqual([0, expect.stringContaining('simulated')]);
  const { test: score, segments } = JSON.parse(stdout);
  expect(score.accuracy).toBeGreaterThan(0.85);
  const seconds = (list) => list.reduce((sum, { start, end }) => sum + end - start, 0);
  expect(
    seconds(segments.filter(({ label, truth }) => label === truth)) / seconds(segments),
  ).toBeGreaterThan(0.8);
});
