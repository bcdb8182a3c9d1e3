/** `imukit/train`: training on TensorFlow.js, in Node, pages and workers. */
export {
  useBackend,
  type BackendChoice,
  type BackendName,
  type BackendOptions,
} from '../backend/choose.js';
export type { Progress } from '../fit/progress.js';
export { adapt, type Adaptation, type AdaptOptions } from '../adapt/adapt.js';
export type { TrainConfig } from '../plan/request.js';
export { crossValidate, type CrossValidation } from './cross-validate.js';
export type { RunSummary, Metrics } from './metrics.js';
export { pretrain } from './pretrain.js';
export { train, trainOnAll } from './run.js';
export type { Trained, TrainOptions } from './start.js';
