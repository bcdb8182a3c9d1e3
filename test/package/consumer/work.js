// What both Node and the page do with the installed `imukit` and `imukit/runtime`.
import { createLoader, parseAugment, simulateDataset, slidingStarts } from 'imukit';
import { loadModel } from 'imukit/runtime';

const { channels, classes, rateHz, recordings } = simulateDataset({ subjects: 1, seed: 7 });
const [{ samples, labels }] = recordings;

/** A hash of ten augmented batches. */
export async function hashBatches(workers) {
  const starts = slidingStarts({ to: labels.length, length: 128, hop: 64 });
  const loader = createLoader(
    { samples, channels, rateHz, length: 128, starts },
    { batchSize: 16, views: [parseAugment('rotate,timeWarp,jitter')], workers },
  );
  let hash = 0;
  for await (const { views } of loader.batches({ count: 10 })) {
    for (const bits of new Int32Array(views[0].data.buffer))
      hash = (Math.imul(hash, 31) + bits) | 0;
  }
  loader.close();
  return hash;
}

/** The share of a new person's windows that a streaming model labels rightly. */
export async function streamAccuracy(bytes) {
  const results = (await loadModel(bytes)).stream().push(samples);
  const truth = ({ start, end }) => classes[labels[Math.floor(((start + end) / 2) * rateHz)]];
  return results.filter((result) => result.label === truth(result)).length / results.length;
}
