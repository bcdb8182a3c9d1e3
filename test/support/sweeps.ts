import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { CLI } from './cli.js';
import { SMALL_RUN } from './runs.js';

export const BASE = { ...SMALL_RUN, steps: 10 };

const children = [];
afterAll(() => children.forEach((child) => child.kill('SIGKILL')));

/** Starts a program. `said(pattern)` waits for it in the output, and `ended` gives the status and output. */
export function start(program: string, args: string[], options = {}) {
  const child = spawn(program, args, options);
  children.push(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  const said = (pattern) =>
    new Promise((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stdout + output.stderr);
        if (match) resolve(match);
      };
      child.stdout.on('data', look);
      child.stderr.on('data', look);
      look();
      ended.then(() => reject(new Error(`It never said ${pattern}:\n${output.stderr}`)));
    });
  return { child, said, ended };
}

export function startImukit(args: string[], options = {}) {
  return start(process.execPath, [CLI, ...args], options);
}

/** The model and scores of every run, by its folder. */
export function runsIn(folder: string) {
  const { cells } = JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8'));
  return Object.fromEntries(
    cells
      .flatMap(({ runs }) => runs)
      .map(({ folder: run, test, validation, error }) => [
        run,
        error ?? {
          test,
          validation,
          model: readFileSync(join(folder, run, 'model.safetensors'), 'base64'),
        },
      ]),
  );
}
