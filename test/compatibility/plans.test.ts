// A run of an older version resolves to what the second release made of it.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { CASES, nameOf, resolverOf } from './released-plans.js';
import { fixture } from './versions.js';

const recorded = JSON.parse(readFileSync(fixture('plans.json', 2), 'utf8'));
const resolved = await resolverOf(fileURLToPath(new URL('../..', import.meta.url)));

test.each([1, 2])('every run of version %i keeps its meaning', async (version) => {
  for (const one of CASES) {
    const name = nameOf(one, version);
    expect.soft(await resolved(one, version), name).toEqual(recorded[name]);
  }
});
