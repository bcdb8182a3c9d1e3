// What an app does with a trained model: push each sensor reading as it comes, and act on the results.
// A recording stands in for the sensor here; examples/browser reads a phone's own.
//
//   imukit train recordings --out run
//   node examples/live-predictions.js run/model.safetensors recordings/ann/walk
import { readFile } from 'node:fs/promises';
import { readData } from 'imukit/io';
import { createSegmenter, loadModel } from 'imukit/runtime';

const [modelPath = 'run/model.safetensors', path = 'recordings/ann/walk'] = process.argv.slice(2);

const model = await loadModel(await readFile(modelPath));
const stream = model.stream({ smoothWindows: 3, threshold: 0.5 });
const segmenter = createSegmenter();

/** `reading` is `{ acc_x, ..., gyro_z }` in m/s² and rad/s. Readings may come at any rate. */
function onReading(seconds, reading) {
  const sample = Float32Array.from(model.channels, ({ name }) => reading[name]);
  const results = stream.push(sample, [seconds]);
  for (const { end, label, confidence } of results) {
    console.log(`${end.toFixed(1)} s: ${label} (${(100 * confidence).toFixed(0)}%)`);
  }
  segmenter.push(results);
}

const { channels, recordings } = await readData(path);
const [{ samples, times, rateHz }] = recordings;
for (let row = 0; row < samples.length / channels.length; row++) {
  const values = channels.map(({ name }, column) => [
    name,
    samples[row * channels.length + column],
  ]);
  onReading(times?.[row] ?? row / rateHz, Object.fromEntries(values));
}

segmenter.push(stream.flush());
for (const [label, seconds] of segmenter.totals()) {
  console.log(`In all: ${label} for ${seconds.toFixed(0)} s`);
}
