/** `imukit/io`: reads recordings from disk in Node, and cuts and splits them into windows. */
export { type CutOptions, cutWindows } from '../data/cut.js';
export type { Chunk, Dataset, Preset, Recording } from '../data/dataset.js';
export type { Notice } from '../data/notices.js';
export { keepLabels, type LabelBudget, subjectFolds } from '../data/protocols.js';
export { fitScaling } from '../data/scaling.js';
export { type Split, splitDataset, type SplitOptions } from '../data/split.js';
export { selectWindows, subjectsOf, type WindowSet } from '../data/window-set.js';
export { InputError } from '../errors.js';
export { convertData, type Converted, type ConvertOptions } from './convert.js';
export { type DataStream, openData } from './open.js';
export type { ReadOptions } from './options.js';
export { readData } from './read.js';
export { type DataSummary, type Share, summarize } from './summary.js';
