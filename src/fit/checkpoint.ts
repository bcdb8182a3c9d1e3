/**
 * A run's whole state between two steps, as a safetensors file. Batches and dropout are functions of
 * the seed and the step, so the variables and the position are all that resuming needs.
 */
import { InputError } from '../errors.js';
import { decodeChecked, encodeChecked } from '../model/checksum.js';
import type { Safetensors } from '../model/safetensors.js';
import type { Weights } from './network.js';
import type { StageReport } from './progress.js';

export const CHECKPOINT_VERSION = 1;

export interface Checkpoint {
  /** Stands for the data and the options. A checkpoint resumes only the run that made it. */
  fingerprint: string;
  /** The version of the run's defaults. Absent: 1. */
  defaults?: number;
  /** One for each stage that has started. The last one is under way. */
  reports: StageReport[];
  /** Of the steps since the last point of its history. */
  lossSum: number;
  tensors: Weights;
}

export function tensorsOf(weights: Weights): Safetensors['tensors'] {
  return new Map([...weights].map(([name, data]) => [name, { shape: [data.length], data }]));
}

export function encodeCheckpoint({ tensors, ...state }: Checkpoint): Uint8Array<ArrayBuffer> {
  const version = String(CHECKPOINT_VERSION);
  const metadata = { format: 'imukit-checkpoint', version, state: JSON.stringify(state) };
  return encodeChecked({ tensors: tensorsOf(tensors), metadata });
}

/** With a `fingerprint`, throws unless the checkpoint is of that run. */
export function decodeCheckpoint(bytes: Uint8Array, fingerprint?: string): Checkpoint {
  const source = 'The checkpoint';
  const fix = 'Train again from the start.';
  const format = { name: 'checkpoint', newest: CHECKPOINT_VERSION, fix };
  const { tensors, metadata } = decodeChecked(bytes, source, format);
  const state = JSON.parse(metadata.state) as Omit<Checkpoint, 'tensors'>;
  if (fingerprint !== undefined && state.fingerprint !== fingerprint) {
    throw new InputError(
      `${source} is from a run with other data or options. Resume with the same ones, or train again from the start.`,
    );
  }
  return {
    ...state,
    tensors: new Map([...tensors].map(([name, { data }]) => [name, data as Float32Array])),
  };
}
