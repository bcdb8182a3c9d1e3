// The oracle's tasks, and the runs that have been measured.
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { TASKS } from '../results/tasks.js';

export const HEADLINE = ['workouts', 'falls', 'uci-stream', 'brushing'];

export const TEST_SUBJECTS = {
  ...Object.fromEntries(
    Object.entries(TASKS).map(([task, { split }]) => [task, split.testSubjects.map(String)]),
  ),
  brushing: ['p02', 'p06', 'p10'],
  desk: ['s02', 's06', 's10'],
  'sisfall-daily': 'SA02 SA06 SA10 SA14 SA18 SA22 SE03 SE07 SE11 SE15'.split(' '),
};

const CACHE = new URL('../../.cache/label/', import.meta.url);
mkdirSync(CACHE, { recursive: true });
export const RUNS = new URL('oracle.jsonl', CACHE);

export function readRuns() {
  const lines = existsSync(RUNS) ? readFileSync(RUNS, 'utf8').trim().split('\n') : [];
  return lines.map((line) => JSON.parse(line));
}
