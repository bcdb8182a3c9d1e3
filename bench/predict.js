// `imukit predict` on days of 100 Hz data, piped in so that no disk is needed: time and peak memory.
// Usage: node bench/predict.js [DAYS...]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { randomValues, timingModel } from '../dist/bench/inference-models.js';
import { encodeModel } from '../dist/model/file.js';

const CLI = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const REPORT_PEAK = `data:text/javascript,process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`;

const file = timingModel('cnn', 128);
const values = randomValues(600);
// The hundred rows of a second, each without its whole seconds.
const second = Array.from({ length: 100 }, (_, row) => {
  const cells = Array.from(values.subarray(6 * row, 6 * row + 6), (value, i) =>
    (value + (i === 2 ? 9.8 : 0)).toFixed(4),
  );
  return `.${String(row).padStart(2, '0')},${cells}\n`;
});

function* table(days) {
  yield `time,${file.preprocessing.channels.map(({ name }) => name)}\n`;
  for (let time = 0; time < days * 86_400; time++) yield time + second.join(time);
}

const folder = mkdtempSync(join(tmpdir(), 'imukit-bench-'));
try {
  writeFileSync(join(folder, 'model.safetensors'), encodeModel(file));
  for (const days of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1, 10]) {
    const start = performance.now();
    const args = [
      '--import',
      REPORT_PEAK,
      CLI,
      'predict',
      folder,
      '-',
      '--json',
      '--out',
      join(folder, 'out.csv'),
    ];
    const child = spawn(process.execPath, args);
    const output = { stdout: '', stderr: '' };
    for (const name in output) child[name].on('data', (text) => (output[name] += text));
    const [[status]] = await Promise.all([
      once(child, 'close'),
      pipeline(table(days), child.stdin),
    ]);
    if (status !== 0) throw new Error(output.stderr);
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    const megabytes = Math.round((/peak (\d+)/.exec(output.stderr)[1] * 1024) / 1e6);
    console.log(
      `${days} x 24 h: ${JSON.parse(output.stdout).windows} windows, ${seconds} s, ${megabytes} MB at the peak`,
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
