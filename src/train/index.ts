/** `imukit/train`: training on TensorFlow.js, in Node, pages and workers. */
export {
  useBackend,
  type BackendChoice,
  type BackendName,
  type BackendOptions,
} from '../backend/choose.js';
