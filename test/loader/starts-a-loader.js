import { createLoader, jitter } from 'imukit';

const source = {
  samples: new Float32Array(4),
  channels: [{}],
  rateHz: 1,
  length: 4,
  starts: Uint32Array.of(0),
};
createLoader(source, { batchSize: 1, views: [jitter()] });
