/** GPU backends in a page. A bundler must not meet an optional package, so the page imports it. */
import * as tf from '@tensorflow/tfjs-core';
import { activate, findAdapter, Unavailable, type Device, type Gpu } from './gpu.js';

export function startCuda(): Promise<Device> {
  return Promise.reject(new Unavailable('it runs only in Node'));
}

export async function startWebGpu(allowSoftware: boolean): Promise<Device> {
  if (!tf.findBackendFactory('webgpu')) {
    throw new Unavailable("the page has not imported '@tensorflow/tfjs-backend-webgpu'");
  }
  const device = await findAdapter((navigator as { gpu?: Gpu }).gpu, allowSoftware);
  await activate('webgpu');
  return device;
}
