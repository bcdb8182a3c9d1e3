/** `imukit`: transforms, filters, windowing and the loader. Loads neither TensorFlow.js nor Node. */
export { InputError } from './errors.js';
export type { Batch, Scaling } from './signal/batch.js';
export type { Channel } from './signal/channels.js';
export type { WindowSource } from './signal/windows.js';
