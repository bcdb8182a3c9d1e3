/** Every format, in the order in which they are offered the files. What they leave is taken for tables. */
import type { Format } from '../part/part.js';
import { dsads } from './dsads.js';
import { hapt } from './hapt.js';
import { hasc } from './hasc.js';
import { hhar } from './hhar.js';
import { otherMat } from './mat.js';
import { motionSense } from './motionsense.js';
import { numpy } from './numpy.js';
import { pamap2 } from './pamap2.js';
import { uciHar } from './uci-har.js';
import { uea } from './uea.js';
import { unimib } from './unimib.js';
import { wisdm } from './wisdm.js';

export const FORMATS: readonly Format[] = [
  uciHar,
  hapt,
  motionSense,
  dsads,
  wisdm,
  pamap2,
  unimib,
  otherMat,
  hhar,
  hasc,
  numpy,
  uea,
];
