// Writes a clean table of simulated motion, with six decimals as loggers write them.
import { closeSync, openSync, writeSync } from 'node:fs';
import { simulateDataset } from 'imukit';

export const RATE_HZ = 100;

export function writeTable(path, rows) {
  const { recordings, classes } = simulateDataset({ subjects: 1, seconds: 120, rateHz: RATE_HZ });
  const [{ samples, labels }] = recordings;
  const endings = Array.from(labels, (label, row) => {
    const values = Array.from(samples.subarray(6 * row, 6 * row + 6), (value) => value.toFixed(6));
    return `.${String(row % RATE_HZ).padStart(2, '0')},${values},${classes[label]},s1\n`;
  });
  const file = openSync(path, 'w');
  writeSync(file, 'time,acc_x,acc_y,acc_z,gyro_x,gyro_y,gyro_z,label,subject\n');
  for (let from = 0; from < rows; from += endings.length) {
    const lines = endings
      .slice(0, rows - from)
      .map((end, i) => Math.floor((from + i) / RATE_HZ) + end);
    writeSync(file, lines.join(''));
  }
  closeSync(file);
}
