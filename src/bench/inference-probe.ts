/**
 * Measures what needs a process of its own. Run as `inference-probe.js WHAT`, with a model's bytes
 * on standard input; it prints JSON. It imports nothing of the package before its clock starts.
 */
import { readFileSync } from 'node:fs';

const SHAPE = [1, 128, 6];
const PUSHES = 1_000_000;
const WARM_PUSHES = 100_000;

const bytes = readFileSync(0);
const data = Float32Array.from({ length: SHAPE[1] * SHAPE[2] }, (_, i) => Math.sin(i));

/** The file that `imukit/runtime` names. */
const importRuntime = (): Promise<typeof import('../runtime/index.js')> =>
  import(new URL('../runtime/bundle.js', import.meta.url).href);

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const PROBES: Record<string, () => Promise<unknown>> = {
  start: () =>
    timed(async () =>
      (await (await importRuntime()).loadModel(bytes)).predict({ data, shape: SHAPE }),
    ),

  peerStart: () =>
    timed(async () => {
      const ort = await import('onnxruntime-web');
      ort.env.wasm.numThreads = 1;
      const session = await ort.InferenceSession.create(bytes);
      await session.run({ x: new ort.Tensor(data, SHAPE) });
    }),

  /** One timestamped sample a push, at 60 Hz as a phone gives them, with every feature on. */
  async memory() {
    const { loadModel, createSegmenter } = await importRuntime();
    const stream = (await loadModel(bytes)).stream({ hop: 16, smoothWindows: 5, threshold: 0.2 });
    const segmenter = createSegmenter();
    let pushed = 0;
    const after = (pushes: number): { heldBytes: number; residentBytes: number } => {
      for (const end = pushed + pushes; pushed < end; pushed++) {
        const at = (pushed % SHAPE[1]) * SHAPE[2];
        segmenter.push(stream.push(data.subarray(at, at + SHAPE[2]), [pushed / 60]));
      }
      globalThis.gc!();
      const { heapUsed, external, rss } = process.memoryUsage();
      return { heldBytes: heapUsed + external, residentBytes: rss };
    };
    return { pushes: PUSHES, before: after(WARM_PUSHES), after: after(PUSHES) };
  },
};

process.stdout.write(JSON.stringify(await PROBES[process.argv[2]]()));
