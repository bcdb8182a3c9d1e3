// Runs work.js in Node, where loading TensorFlow.js is an error.
import { readFileSync } from 'node:fs';
import { register } from 'node:module';

const HOOK = `export function resolve(name, context, next) {
  if (name.includes('tensorflow')) throw new Error('TensorFlow.js was loaded: ' + name);
  return next(name, context);
}`;
register(`data:text/javascript,${encodeURIComponent(HOOK)}`);

await import('imukit/io');
const { hashBatches, streamAccuracy } = await import('./work.js');
console.log(
  JSON.stringify({
    hashes: [await hashBatches(0), await hashBatches(2)],
    accuracy: await streamAccuracy(readFileSync(process.argv[2])),
    refused: await import('imukit/train').catch((error) => error.message),
  }),
);
