// The runtime in engines that have no WebAssembly SIMD.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import * as runtime from 'imukit/runtime';
import { build } from 'rolldown';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { encodeModel } from '../../dist/model/file.js';
import { decodeUtf8, encodeUtf8 } from '../../dist/model/utf8.js';
import { scratchFolder } from '../support/cli.js';
import { featureModel } from '../support/feature-model.js';
import { LAYER_CASES } from '../support/layer-vectors.js';
import { untrainedModel } from '../support/models.js';
import { expectClose, noise } from '../support/numbers.js';

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const HERMES =
  process.env.IMUKIT_HERMES ??
  inProject(
    `.cache/hermes/node_modules/hermes-engine-cli/${process.platform === 'darwin' ? 'osx' : 'linux64'}-bin/hermes`,
  );

const folder = scratchFolder();
const filter = { description: 'a high-pass', sections: [[0.8, -1.6, 0.8, 1, -1.56, 0.64]] };
const small = untrainedModel('cnn', { time: 32, options: { filters: [9, 6, 7] }, filter });
const models = [
  ...LAYER_CASES.map(([, { file }]) => [...encodeModel(file)]),
  ...[7, 24].map((time) => [...encodeModel(featureModel(time))]),
  [...encodeModel({ ...small, classes: ['ходьба', '🚶', '100%', 'a', 'b'] }, { int8: true })],
];
const values = [...noise(6000)];

/** Runs in every engine, so it uses nothing from outside itself. */
async function exercise({ loadModel }, models, values) {
  const results = { classes: [], probabilities: [] };
  for (const bytes of models) {
    const model = await loadModel(Uint8Array.from(bytes));
    const { window, rateHz } = model;
    const width = model.channels.length;
    const data = Float32Array.from(values.slice(0, window * width));
    results.classes.push(model.classes);
    results.probabilities.push(...model.predict({ data, shape: [1, window, width] }));
    // Timestamps at twice the model's rate bring in regridding and the change of rate.
    const times = Array.from({ length: 2 * (window + 12) }, (_, row) => row / rateHz / 2);
    const stream = model.stream({ hop: 4, smoothWindows: 2 });
    const found = [...stream.push(values.slice(0, times.length * width), times), ...stream.flush()];
    for (const { probabilities } of found) results.probabilities.push(...probabilities);
  }
  return JSON.stringify(results);
}

const expected = JSON.parse(await exercise(runtime, models, values));

function program(before, print) {
  const path = join(folder, `${print}.mjs`);
  const given = [models, values].map((list) => JSON.stringify(list));
  writeFileSync(
    path,
    `import * as runtime from ${JSON.stringify(inProject('dist/runtime/bundle.js'))};
    ${before}
    (${exercise})(runtime, ${given}).then(${print}, (error) => ${print}(error.stack));`,
  );
  return path;
}

function expectSameResults(output) {
  expect(output).toMatch(/^\{/);
  const { classes, probabilities } = JSON.parse(output);
  expect(classes).toEqual(expected.classes);
  expect(probabilities.length).toBeGreaterThanOrEqual(models.length * 4 * 5);
  expectClose(probabilities, expected.probabilities, 1e-4);
  // Plain JavaScript adds in float64, so the same bits would mean that WebAssembly had run.
  expect(probabilities).not.toEqual(expected.probabilities);
}

test.for([
  ['no WebAssembly', '--jitless'],
  ['no SIMD', '--no-enable-sse4-1'],
])('Node with %s, TextDecoder or TextEncoder gives the same results', ([what, flag], context) => {
  context.skip(what === 'no SIMD' && process.arch !== 'x64', 'only V8 on x86 can turn SIMD off');
  const path = program(
    'delete globalThis.TextDecoder; delete globalThis.TextEncoder;',
    'console.log',
  );
  expectSameResults(
    execFileSync(process.execPath, [flag, path], { encoding: 'utf8', stdio: 'pipe' }),
  );
});

test("React Native's engine gives the same results", async (context) => {
  context.skip(!existsSync(HERMES), 'Hermes is not installed: see .ci/run, or set IMUKIT_HERMES');
  // One file of older syntax, as React Native's bundler makes.
  const { output } = await build({
    input: program('', 'print'),
    write: false,
    output: { format: 'iife', codeSplitting: false },
  });
  const compilerOptions = { target: ts.ScriptTarget.ES5, downlevelIteration: true };
  const path = join(folder, 'hermes.js');
  writeFileSync(path, ts.transpileModule(output[0].code, { compilerOptions }).outputText);
  expectSameResults(execFileSync(HERMES, ['-w', path], { encoding: 'utf8' }));
});

test('our UTF-8 equals TextEncoder and TextDecoder', () => {
  const unit = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 1 }),
    fc.constantFrom('%', '4', '1', 'é', '\ud83d', '\udeb6'),
  );
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      const bytes = new TextEncoder().encode(text);
      expect(encodeUtf8(text)).toEqual(bytes);
      expect(decodeUtf8(bytes)).toBe(new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes));
    }),
    { seed: 1 },
  );
});
