/** Which steps of each value a stream can keep from one window to the next. */
import { INPUT, type Graph } from './graph.js';
import { kindOf } from './layers/index.js';
import { shapedLayers } from './shapes.js';

/**
 * How a value moves when the window slides. Steps `from` to `to` see neither padding nor a state
 * that began at the window's edge, so they depend only on samples and can be kept.
 */
export interface Sliding {
  /** Samples from one step to the next. */
  period: number;
  from: number;
  to: number;
}

/** By layer name, with the input under `INPUT`. A value whose every step changes is left out. */
export function slidingOf(graph: Graph): Map<string, Sliding> {
  const values = new Map([[INPUT, { period: 1, from: 0, to: graph.input[1] }]]);
  for (const { layer, inputs, input } of shapedLayers(graph)) {
    const reach = kindOf(layer).reach?.(layer, input);
    const read = inputs.flatMap((name) => values.get(name) ?? []);
    if (!reach || read.length < inputs.length) continue;
    if (read.some(({ period }) => period !== read[0].period)) continue;
    const { size, stride, before } = reach;
    values.set(layer.name, {
      period: read[0].period * stride,
      from: Math.ceil((Math.max(...read.map(({ from }) => from)) + before) / stride),
      to: Math.floor((Math.min(...read.map(({ to }) => to)) + before - size) / stride) + 1,
    });
  }
  return values;
}

/** How many steps a value moves when the window slides by `hop`, or 0 if none can be kept. */
export function shiftOf(sliding: Sliding | undefined, hop: number): number {
  if (!sliding) return 0;
  const shift = hop / sliding.period;
  return Number.isInteger(shift) && sliding.from + shift < sliding.to ? shift : 0;
}
