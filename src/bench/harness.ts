/** Times pieces of work with tinybench, and says what machine the times belong to. */
import { cpus } from 'node:os';
import { Bench } from 'tinybench';
import { coreCount } from '../wasm/threads/cores.node.js';

export interface Timing {
  /** Of one call, in microseconds. */
  medianUs: number;
  fastestUs: number;
  /** The median absolute deviation, as a share of the median. */
  spread: number;
}

/** `milliseconds` of timed calls, after half as long for the compilers to settle. */
export function timeWork(work: () => unknown, milliseconds: number): Timing {
  const bench = new Bench({
    time: milliseconds,
    warmupTime: milliseconds / 2,
    iterations: 5,
    warmupIterations: 3,
    throws: true,
  });
  const [{ result }] = bench.add('work', () => void work(), { async: false }).runSync();
  if (result.state !== 'completed') throw new Error(`A benchmark ended as ${result.state}.`);
  const { p50, min, mad } = result.latency;
  return { medianUs: 1000 * p50, fastestUs: 1000 * min, spread: mad / p50 };
}

export function machine(): string {
  return `${cpus()[0]?.model.trim() ?? process.arch}, ${coreCount()} cores, Node ${process.versions.node}`;
}
