/** Starts TensorFlow.js's wasm backend on a memory that threads can share, and gives it our kernels. */
import { coreCount } from '#threads';
import { setWasmPaths, type BackendWasm } from '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs-core';
import { tensorflowBinary } from '../../wasm/generated/tensorflow.js';
import { createMemory, decodeBinary } from '../../wasm/module.js';
import { canShareMemory, withSharedMemory } from '../../wasm/threads/shared-memory.js';
import { attachKernels } from './heap.js';
import { overrideKernels } from './overrides.js';

/** Sums are cut into at most 16 parts, so more threads would wait. */
const MOST_THREADS = 16;

const BINARY_NAMES = ['', '-simd', '-threaded-simd'].map((kind) => `tfjs-backend-wasm${kind}.wasm`);

async function startStock(): Promise<void> {
  // TensorFlow.js would hide the cause, where there is no room for a memory.
  createMemory();
  const binary = decodeBinary(tensorflowBinary);
  const url = URL.createObjectURL(new Blob([canShareMemory() ? withSharedMemory(binary) : binary]));
  try {
    // The stock threads are off in Node and would only compete with ours in a page.
    tf.env().set('WASM_HAS_MULTITHREAD_SUPPORT', false);
    setWasmPaths(Object.fromEntries(BINARY_NAMES.map((name) => [name, url])), true);
    if (!(await tf.setBackend('wasm'))) {
      throw new Error(
        "TensorFlow.js's wasm backend did not start. It needs WebAssembly with SIMD.",
      );
    }
  } finally {
    URL.revokeObjectURL(url);
  }
}

/**
 * Returns the threads in use. That is 1 where shared memory is not allowed, and where the program
 * had already started the wasm backend by itself, on a private memory.
 */
export async function startWasm(threads = Math.min(coreCount(), MOST_THREADS)): Promise<number> {
  if ('wasm' in tf.engine().registry) await tf.setBackend('wasm');
  else await startStock();
  const most = Math.max(coreCount(), MOST_THREADS);
  const started = await attachKernels(tf.backend() as BackendWasm, Math.min(threads, most));
  overrideKernels();
  return started;
}
