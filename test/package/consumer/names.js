// What the full and the light package must agree on.
import { readFileSync } from 'node:fs';
import * as main from 'imukit';
import * as runtime from 'imukit/runtime';
import { hashBatches, streamAccuracy } from './work.js';

console.log(
  JSON.stringify({
    names: [...Object.keys(main), ...Object.keys(runtime)],
    oneErrorClass: main.InputError === runtime.InputError,
    hash: await hashBatches(2),
    accuracy: await streamAccuracy(readFileSync(process.argv[2])),
  }),
);
