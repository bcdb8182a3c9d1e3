import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import config from '../eslint.config.js';

const rule = config.filter(({ rules }) => rules?.['no-restricted-syntax']);
const faultsIn = (filename, code) =>
  new Linter()
    .verify(code, [{ files: ['**/*.ts'] }, ...rule], { filename })
    .map(({ ruleId }) => ruleId);

test.each([
  'plan.defaults === 1',
  '2 > defaults',
  'options?.defaults !== 1',
  '(config.defaults ?? 1) === 1',
  'version < DEFAULTS_VERSION',
  'switch (plan.defaults) {}',
  'TABLES[plan.defaults]',
])('only plan/ may check a version, as in %s', (code) => {
  expect(faultsIn('src/fit/fit.ts', code)).toEqual(['no-restricted-syntax']);
  expect(faultsIn('src/plan/defaults.ts', code)).toEqual([]);
});

test('a version may be stored anywhere', () => {
  expect(faultsIn('src/fit/loop.ts', 'save({ defaults: plan.defaults })')).toEqual([]);
});
