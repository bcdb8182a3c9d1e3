import { hashBatches, streamAccuracy } from './work.js';

Object.assign(window, { hashBatches, streamAccuracy });

window.trainInPage = async () => {
  const { simulateDataset } = await import('imukit');
  const { train } = await import('imukit/train');
  const data = simulateDataset({ subjects: 5, seconds: 8 });
  return (await train(data, { threads: 2, steps: 4 })).metrics.backend;
};
