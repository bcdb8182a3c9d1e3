/** `imukit/evaluate`: runs a model over recordings, as the `predict` and `evaluate` commands do. For Node only. */
export type { Fault } from '../data/faults.js';
export type { DayTotals, Total } from './days.js';
export type { Evaluation } from './evaluate.js';
export type { EventScore } from './events.js';
export {
  evaluate,
  type EvaluateOptions,
  predict,
  type Predictions,
  type PredictOptions,
} from './files.node.js';
export type { ClockTimes, PredictionBatch, PredictionSummary } from './predict.js';
