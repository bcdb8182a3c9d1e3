// A strict consumer of the light package. Each expected error shows that a type is not `any`.
import { createLoader, rotate, type WindowSource } from 'imukit';
import { loadModel } from 'imukit/runtime';

export async function mistakes(source: WindowSource): Promise<void> {
  // @ts-expect-error: degrees are a number
  createLoader(source, { batchSize: 4, views: [rotate({ maxDegrees: '25' })] });
  // @ts-expect-error: a path is not bytes
  await loadModel('model.safetensors');
  // @ts-expect-error: training is in the full package
  await import('imukit/train');
}
