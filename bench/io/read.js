// Times reading the clean table into memory, beside pandas' read_csv on the same file.
// Usage: node bench/io/read.js [ROWS]. PYTHON names an interpreter that has pandas.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readData } from 'imukit/io';
import { writeTable } from './table.js';

const ROUNDS = 5;
const PANDAS = `
import sys, time, pandas
start = time.perf_counter()
rows = len(pandas.read_csv(sys.argv[1]))
print(time.perf_counter() - start, rows, pandas.__version__)`;

const rows = Number(process.argv[2] ?? 1_000_000);
const folder = mkdtempSync(join(tmpdir(), 'imukit-bench-'));
try {
  const path = join(folder, 'table.csv');
  writeTable(path, rows);
  const [ours, theirs] = [[], []];
  let version;
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    const { recordings } = await readData(path);
    ours.push((performance.now() - start) / 1000);
    const peer = execFileSync(process.env.PYTHON ?? 'python3', ['-c', PANDAS, path], {
      encoding: 'utf8',
    })
      .trim()
      .split(' ');
    theirs.push(Number(peer[0]));
    version = peer[2];
    if (recordings[0].labels.length !== rows || Number(peer[1]) !== rows)
      throw new Error('Rows were lost.');
  }
  const megabytes = statSync(path).size / 1e6;
  const median = (times) => times.toSorted((a, b) => a - b)[ROUNDS >> 1];
  const figures = (times) => ({
    'median s': +median(times).toFixed(3),
    'first s': +times[0].toFixed(3),
    'MB/s': Math.round(megabytes / median(times)),
  });
  console.log(
    `${rows.toLocaleString('en')} rows, ${megabytes.toFixed(0)} MB, ${ROUNDS} rounds in turn`,
  );
  console.table({ readData: figures(ours), [`pandas ${version} read_csv`]: figures(theirs) });
  console.log(`readData is ${(median(theirs) / median(ours)).toFixed(2)} times as fast`);
} finally {
  rmSync(folder, { recursive: true });
}
