/** Every format, in the order in which they are offered the files. */
import type { Format } from '../part.js';
import { dsads } from './dsads.js';
import { motionSense } from './motionsense.js';
import { tables } from './tables.js';
import { uciHar } from './uci-har.js';

export const FORMATS: readonly Format[] = [uciHar, motionSense, dsads, tables];
