// A strict NodeNext consumer of every entry. Each expected error shows that a type is not `any`.
import { compose, createLoader, InputError, rotate, simulateDataset, type Batch } from 'imukit';
import { cutWindows, type WindowSet } from 'imukit/io';
import { trainInFolder } from 'imukit/runs';
import { loadModel, type Model } from 'imukit/runtime';
import { train, type Metrics, type TrainOptions } from 'imukit/train';

const dataset = simulateDataset({ subjects: 5, seconds: 8 });
const options: TrainOptions = { steps: 2, backend: 'wasm' };
const trained = await train(dataset, options);
const metrics: Metrics = trained.metrics;
const model: Model = await loadModel(trained.model);

const windows: WindowSet = cutWindows(dataset);
const loader = createLoader(windows, { batchSize: 4, views: [compose([rotate()])] });
for await (const { views } of loader.batches({ count: 1 })) {
  const batch: Batch = views[0]!;
  console.log(metrics.split.by, model.predict(batch).length);
}
loader.close();

export async function mistakes(): Promise<InputError> {
  // @ts-expect-error: degrees are a number
  rotate({ maxDegrees: '25' });
  // @ts-expect-error: there is no such option
  cutWindows(dataset, { windw: 128 });
  // @ts-expect-error: a path is not bytes
  await loadModel('model.safetensors');
  // @ts-expect-error: there is no such backend
  await train(dataset, { backend: 'metal' });
  // @ts-expect-error: a folder is a path
  await trainInFolder(dataset, 1, {}, {});
  return new InputError('');
}
