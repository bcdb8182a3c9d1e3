import { expect, test } from 'vitest';
import { checkOptions, group, parseOptions } from '../../dist/options/check.js';
import * as rules from '../../dist/options/rules.js';

const RULES = {
  size: rules.required(rules.count),
  rate: rules.withDefault(rules.positive, 0.5),
  widths: rules.oneOrMore(rules.count),
  extra: rules.recordOf(rules.json),
  inner: group({ kind: rules.oneOf(['a', 'b']) }),
};

test('checking keeps what was given, and parsing adds the defaults', () => {
  const given = { size: 1, rate: undefined, widths: 3, inner: { kind: 'a' } };
  const checked = { size: 1, widths: [3], inner: { kind: 'a' } };
  expect(checkOptions('It', RULES, given)).toStrictEqual(checked);
  expect(parseOptions('It', RULES, given)).toEqual({ ...checked, rate: 0.5 });
});

test.each([
  [{ size: undefined }, 'It: size must be a whole number, 1 or more, not undefined.'],
  [{ size: 1.5 }, 'not 1.5'],
  [{ rate: Infinity }, 'It: rate must be a number above 0, not Infinity.'],
  [{ rate: null }, 'not null'],
  [{ rate: '1' }, 'not "1"'],
  [{ widths: [] }, 'widths must be'],
  [{ widths: new Array(2) }, 'widths must be'],
  [{ extra: { when: [new Date()] } }, 'It: extra.when must be what JSON can hold'],
  [{ inner: [] }, 'It: inner must be an object, not [].'],
  [{ inner: { kind: 'c' } }, 'It: inner.kind must be one of a, b, not "c".'],
  [{ inner: { sort: 'a' } }, 'It: inner has no option "sort". It has kind.'],
  [{ constructor: 1 }, 'no option "constructor". It has size, rate, widths, extra, inner.'],
])('%j is refused by name', (changes, message) => {
  expect(() => checkOptions('It', RULES, { size: 1, ...changes })).toThrow(message);
});
