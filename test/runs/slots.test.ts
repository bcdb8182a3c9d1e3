import { setImmediate as settle } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Slots } from '../../dist/runs/sweep/queue/slots.js';

test('a run that takes every slot waits for the others, is not overtaken, and frees them if it fails', async () => {
  const slots = new Slots(2);
  const running = new Map();
  for (const [name, count] of Object.entries({ a: 1, b: 1, whole: 2, c: 1, d: 1 })) {
    const work = () => new Promise((_, fail) => running.set(name, fail));
    slots.use(count, work).catch(() => {});
  }
  const seen = [];
  for (const name of ['a', 'b', 'whole', 'c']) {
    await settle();
    seen.push([...running.keys()].join());
    running.get(name)(new Error());
    running.delete(name);
  }
  expect(seen).toEqual(['a,b', 'b', 'whole', 'c,d']);
});
