// Measures the time and peak memory of `convert` and `predict` on whole days at 100 Hz.
// Usage: node bench/io/stream.js [DAYS...]. Each day needs 1.4 GB of temporary space.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { measure, writeModel } from './command.js';
import { RATE_HZ, writeTable } from './table.js';

const folder = mkdtempSync(join(tmpdir(), 'imukit-bench-'));
try {
  const [table, model, out, npz] = ['table.csv', 'model.safetensors', 'out.csv', 'out.npz'].map(
    (name) => join(folder, name),
  );
  writeModel(model);
  const results = {};
  for (const days of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1]) {
    writeTable(table, Math.round(days * 86_400 * RATE_HZ));
    results[`predict, ${days} d`] = measure(['predict', model, table, '--out', out]);
    results[`convert, ${days} d`] = measure(['convert', table, '--out', out]);
    rmSync(out);
    // Windows that do not overlap, so that ten days fit the 4 GB of an .npz.
    results[`convert to .npz, ${days} d`] = measure([
      'convert',
      table,
      '--out',
      npz,
      '--hop',
      '2.56s',
    ]);
    rmSync(npz);
  }
  console.table(results);
} finally {
  rmSync(folder, { recursive: true });
}
