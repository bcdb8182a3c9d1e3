/** Chooses the TensorFlow.js backend, and says what was chosen. */
import { startCuda, startWebGpu } from '#gpu';
import { InputError } from '../errors.js';
import { Unavailable } from './gpu.js';
/** The core alone registers no gradients. @internal */
import './gradients.js';
import { BACKEND_NAMES } from './names.js';
import type { Ops } from './ops.js';
import { portableOps } from './portable.js';
import { isAttached } from './wasm/heap.js';
import { wasmOps } from './wasm/ops.js';
import { startWasm } from './wasm/start.js';

export type BackendName = (typeof BACKEND_NAMES)[number];

export interface BackendOptions {
  /** For wasm. The default is every core, up to 16. Any number gives the same results. */
  threads?: number;
}

export interface BackendChoice {
  name: Exclude<BackendName, 'auto'>;
  /** On wasm. */
  threads?: number;
  /** What was chosen, for people. */
  description: string;
}

const INSTALL = {
  cuda: 'It needs an NVIDIA GPU, CUDA 11.2 with cuDNN 8, and: npm install @tensorflow/tfjs-node-gpu@4.22.0',
  webgpu:
    'It needs a GPU with its driver, and: npm install @tensorflow/tfjs-backend-webgpu@4.22.0 webgpu',
};

async function useGpu(name: 'cuda' | 'webgpu', allowSoftware: boolean): Promise<BackendChoice> {
  const device = await (name === 'cuda' ? startCuda() : startWebGpu(allowSoftware));
  const caveat = device.software ? ', a software adapter that is much slower than wasm' : '';
  return { name, description: `${name} on ${device.name}${caveat}` };
}

async function useWasm({ threads: wanted }: BackendOptions, note = ''): Promise<BackendChoice> {
  const threads = await startWasm(wanted);
  const count = threads === 1 ? '1 thread' : `${threads} threads`;
  const limit = threads === 1 && (wanted ?? 1) > 1 ? ', since it has no shared memory here' : '';
  return { name: 'wasm', threads, description: `wasm on ${count}${limit}${note}` };
}

async function start(name: BackendName, options: BackendOptions): Promise<BackendChoice> {
  if (!BACKEND_NAMES.includes(name)) {
    throw new InputError(
      `There is no backend "${name}". Choose from: ${BACKEND_NAMES.join(', ')}.`,
    );
  }
  if (
    options.threads !== undefined &&
    !(Number.isInteger(options.threads) && options.threads > 0)
  ) {
    throw new InputError(`threads must be a whole number, 1 or more, not ${options.threads}.`);
  }
  if (name === 'wasm') return useWasm(options);
  for (const gpu of name === 'auto' ? (['cuda', 'webgpu'] as const) : [name]) {
    try {
      return await useGpu(gpu, name !== 'auto');
    } catch (cause) {
      if (!(cause instanceof Unavailable)) throw cause;
      if (name === 'auto') continue;
      throw new InputError(
        `The backend ${gpu} is not available: ${cause.message}. ${INSTALL[gpu]}`,
        { cause },
      );
    }
  }
  return useWasm(options, ' (no usable GPU was found)');
}

/** TensorFlow.js abandons a start that another overtakes, so they take turns. */
let latestStart: Promise<unknown> = Promise.resolve();

function startInTurn(name: BackendName, options: BackendOptions): Promise<BackendChoice> {
  const started = latestStart.then(() => start(name, options));
  latestStart = started.catch(() => {});
  return started;
}

let chosen: BackendOptions & { name: BackendName } = { name: 'auto' };

/**
 * Makes a backend TensorFlow.js's current one, and the default of later runs. After `wasm`, any
 * TensorFlow.js model runs and trains on imukit's kernels. `auto` takes a real GPU if one is usable,
 * and wasm otherwise.
 */
export async function useBackend(
  name: BackendName = 'auto',
  options: BackendOptions = {},
): Promise<BackendChoice> {
  const choice = await startInTurn(name, options);
  chosen = { name, threads: options.threads };
  return choice;
}

/** For one run. What it leaves open is as `useBackend` last had it. */
export function startBackend(name = chosen.name, threads = chosen.threads): Promise<BackendChoice> {
  return startInTurn(name, { threads });
}

/** The ops for the current backend. @internal */
export function ops(): Ops {
  return isAttached() ? wasmOps : portableOps;
}
