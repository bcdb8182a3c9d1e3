/** Times the runtime on one thread, beside onnxruntime-web on the same model where that is installed. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { Bench } from 'tinybench';
import { quantile } from '../data/occurrences.js';
import { encodeOnnx } from '../export/onnx.js';
import { encodeModel } from '../model/file.js';
import { loadModel } from '../runtime/model.js';
import { CHANNELS, randomValues, timingModel } from './inference-models.js';

type Ort = typeof import('onnxruntime-web');

export interface Latency {
  medianMs: number;
  p99Ms: number;
}

export interface ModelTimes {
  model: string;
  window: number;
  /** `predict` on one window. */
  predict: Latency;
  /** A push of `HOP` samples, which gives one result. */
  stream: Latency;
  peer?: Latency;
}

interface Memory {
  heldBytes: number;
  residentBytes: number;
}

export interface InferenceReport {
  hop: number;
  models: ModelTimes[];
  /** Of `tpn`, from before the import, in a new process: the median of `STARTS`. */
  firstResultMs: number;
  peerFirstResultMs?: number;
  /** The runtime with its wasm, as it ships: not minified. */
  gzipBytes: number;
  memory: { pushes: number; before: Memory; after: Memory };
}

const HOP = 16;
const STARTS = 5;

// The rivals take turns, so that a busy moment on the machine falls on all of them.
const ROUNDS = 4;
const ROUND_MS = 150;

const fileAt = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

async function timeModel(name: string, window: number, ort?: Ort): Promise<ModelTimes> {
  const file = timingModel(name, window);
  const batch = { data: randomValues(window * CHANNELS), shape: [1, window, CHANNELS] };
  const model = await loadModel(encodeModel(file));
  const stream = model.stream({ hop: HOP });
  stream.push(batch.data);
  let at = 0;

  const bench = new Bench({
    iterations: 10,
    warmupIterations: 3,
    time: ROUND_MS,
    warmupTime: ROUND_MS,
    retainSamples: true,
    throws: true,
  });
  bench.add('predict', () => model.predict(batch), { async: false });
  bench.add(
    'stream',
    () => {
      const results = stream.push(batch.data.subarray(at, at + HOP * CHANNELS));
      if (results.length !== 1) throw new Error('A push of one hop must give one result.');
      at = (at + HOP * CHANNELS) % batch.data.length;
    },
    { async: false },
  );
  const session = await ort?.InferenceSession.create(encodeOnnx(file));
  if (ort && session) {
    const feeds = { x: new ort.Tensor(batch.data, batch.shape) };
    const theirs = (await session.run(feeds)).probabilities.data as Float32Array;
    if (!model.predict(batch).every((ours, i) => Math.abs(ours - theirs[i]) < 1e-4)) {
      throw new Error(`onnxruntime-web and the runtime disagree on ${name}.`);
    }
    bench.add('peer', () => session.run(feeds), { async: true });
  }

  const samples: number[][] = bench.tasks.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    bench.reset();
    (await bench.run()).forEach(({ result }, task) => {
      if (result.state === 'completed')
        samples[task] = samples[task].concat(result.latency.samples!);
    });
  }
  await session?.release();
  const [predict, streamed, peer] = samples.map((times) => ({
    medianMs: quantile(times, 0.5),
    p99Ms: quantile(times, 0.99),
  }));
  return { model: name, window, predict, stream: streamed, peer };
}

function probe<Result>(what: string, input: Uint8Array): Result {
  const args = ['--expose-gc', fileAt('inference-probe.js'), what];
  return JSON.parse(execFileSync(process.execPath, args, { input, encoding: 'utf8' })) as Result;
}

function medianStart(what: string, input: Uint8Array): number {
  return quantile(
    Array.from({ length: STARTS }, () => probe<number>(what, input)),
    0.5,
  );
}

export async function measureInference(
  models: readonly (readonly [name: string, window: number])[] = [
    ['tpn', 128],
    ['cnn', 128],
    ['deepconvlstm', 128],
    ['tpn', 512],
  ],
): Promise<InferenceReport> {
  const ort = await import('onnxruntime-web').catch(() => undefined);
  if (ort) ort.env.wasm.numThreads = 1;
  const times: ModelTimes[] = [];
  for (const [name, window] of models) times.push(await timeModel(name, window, ort));

  const tpn = timingModel('tpn', 128);
  const shipped = ['../runtime/bundle.js', '../errors.js'].map((path) =>
    gzipSync(readFileSync(fileAt(path))),
  );
  return {
    hop: HOP,
    models: times,
    firstResultMs: medianStart('start', encodeModel(tpn)),
    peerFirstResultMs: ort && medianStart('peerStart', encodeOnnx(tpn)),
    gzipBytes: shipped.reduce((sum, bytes) => sum + bytes.length, 0),
    memory: probe('memory', encodeModel(tpn)),
  };
}
