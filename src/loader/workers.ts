/** How many workers a loader may have. Reading this loads no kernels. */
import { wholeFrom } from '../options/rules.js';

/** More than 64 cannot be kept fed from one main thread on any machine. */
export const workerCount = wholeFrom(0, 64);
