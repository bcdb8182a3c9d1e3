/** Parsers for flag values. Commander names the flag and the value when one of them throws. */
import { InvalidArgumentError } from 'commander';

function numberWhere(test: (value: number) => boolean, wanted: string): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (!Number.isFinite(value) || !test(value)) throw new InvalidArgumentError(`Give ${wanted}.`);
    return value;
  };
}

export const wholeNumber = numberWhere(
  (value) => Number.isSafeInteger(value) && value >= 0,
  'a whole number, 0 or more',
);

export const count = numberWhere(
  (value) => Number.isSafeInteger(value) && value > 0,
  'a whole number, 1 or more',
);

export const positiveNumber = numberWhere((value) => value > 0, 'a number above 0');

export const fraction = numberWhere((value) => value >= 0 && value <= 1, 'a number from 0 to 1');

export function list(text: string): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.includes('')) throw new InvalidArgumentError('Give names separated by commas.');
  return items;
}

export const nonNegativeNumber = numberWhere((value) => value >= 0, 'a number, 0 or more');
