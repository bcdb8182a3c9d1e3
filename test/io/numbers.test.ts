import { expect, test } from 'vitest';
import { parsed, POINT, readNumber, readShortNumber } from '../../dist/io/table/numbers.js';

test('the quick reader of short numbers gives the same bits as the full one, or gives up', () => {
  let taken = 0;
  for (let count = 1; count <= 5000; count++) {
    const cell = (Math.sin(count) * 10 ** (count % 13)).toFixed(count % 11);
    const bytes = Buffer.from(`${cell},`);
    const end = readShortNumber(bytes, 0, POINT);
    if (end === 0) continue;
    const quick = parsed[0];
    expect([readNumber(bytes, 0, POINT), parsed[0]], cell).toEqual([end, quick]);
    taken++;
  }
  expect(taken).toBeGreaterThan(2500);
});
