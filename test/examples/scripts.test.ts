// The three users' paths, from a folder of phone CSVs.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { imukitHere, scratchFolder } from '../support/cli.js';
import { ROOT } from '../support/samples.js';

const cwd = scratchFolder();

function example(name: string, ...args: string[]) {
  const script = join(ROOT, 'examples', name);
  const result = spawnSync(process.execPath, [script, ...args], { cwd, encoding: 'utf8' });
  if (result.status !== 0) throw new Error(result.stderr);
  return result.stdout;
}

beforeAll(() => void example('simulate-phones.js', 'recordings'));

test('simulated phones never write into a folder that exists', () => {
  expect(() => example('simulate-phones.js', 'recordings')).toThrow(/exists already/);
});

test("an engineer's own TensorFlow.js model learns from the loader", () => {
  const [, accuracy] = example('own-model.js', 'recordings', '6').match(/accuracy ([\d.]+)%/);
  expect(Number(accuracy)).toBeGreaterThan(70);
});

test('a researcher gets two scores, and their difference on folds that hold everyone once', () => {
  const text = example('compare-methods.js', 'recordings', '5');
  expect(text).toMatch(/^supervised: macro F1 [\d.]+% ± [\d.]+\nsimclr: macro F1 [\d.]+% ±/);
  const folds = [...text.matchAll(/^on (.*): simclr - supervised = -?[\d.]+ points$/gm)];
  const people = folds.flatMap(([, names]) => names.split(', '));
  expect(people.sort().join(' ')).toBe('ann ben cai dev eva fay gus hal');
});

test('an app builder gets right live predictions for someone new', async () => {
  const flags = ['--out', 'run', '--steps', '100', '--test-subjects', 'ann'];
  expect((await imukitHere(['train', 'recordings', ...flags], { cwd })).status).toBe(0);
  const text = example('live-predictions.js', 'run/model.safetensors', 'recordings/ann/walk');
  expect(text).toMatch(/^2\.6 s: walk \(\d+%\)\n/);
  expect(text).toMatch(/\nIn all: walk for 29 s\n$/);
});
