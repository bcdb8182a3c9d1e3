/** Times a whole Adam step on the wasm backend, with our kernels and with the stock ones. */
import { useBackend } from '../backend/choose.js';
import { withStockKernels } from '../backend/wasm/heap.js';
import { withClassifier } from '../model/assemble.js';
import { buildBackbone } from '../model/backbones/index.js';
import { countFlops, countParameters } from '../model/cost.js';
import type { Graph } from '../model/graph.js';
import { sampleStep, type SampleStep } from '../fit/sample-step.js';
import { timeWork, type Timing } from './harness.js';

export const STEP = { windows: 128, time: 128, channels: 6, classes: 6 };

export const MODELS = ['cnn', 'tpn', 'deepconvlstm'];

export interface StepTiming extends Timing {
  threads: number;
  /**
   * Three times the forward pass's FLOPs, over the median. That is what plain algorithms would need,
   * so Winograd and the sparse gradient can take it above the machine's peak.
   */
  gflops: number;
}

export interface TrainingRow {
  model: string;
  parameters: number;
  steps: StepTiming[];
  /** One step of plain TensorFlow.js ops, given only the filter gradient that the backend lacks. */
  stockUs: number;
}

export function stepOf(model: string): { graph: Graph; step: SampleStep } {
  const graph = withClassifier(buildBackbone(model, STEP), STEP.classes);
  return { graph, step: sampleStep(graph, STEP.windows, STEP.classes) };
}

export async function benchTraining(milliseconds: number): Promise<TrainingRow[]> {
  const { threads: most = 1 } = await useBackend('wasm');
  const rows: TrainingRow[] = [];
  for (const model of MODELS) {
    const { graph, step } = stepOf(model);
    const steps: StepTiming[] = [];
    for (const threads of new Set([1, most])) {
      await useBackend('wasm', { threads });
      const timing = timeWork(() => step.run(), milliseconds);
      steps.push({
        threads,
        ...timing,
        gflops: (3 * STEP.windows * countFlops(graph)) / timing.medianUs / 1000,
      });
    }
    await useBackend('wasm', { threads: 1 });
    const began = performance.now();
    withStockKernels(() => step.run());
    rows.push({
      model,
      parameters: countParameters(graph),
      steps,
      stockUs: 1000 * (performance.now() - began),
    });
    step.dispose();
  }
  return rows;
}
