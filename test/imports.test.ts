import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const { imports: twins } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** The project's own files that one imports: for types alone too, lazily too, and both of a twin. */
function importsOf(path) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(ROOT, path), 'utf8'));
  return importedFiles
    .flatMap(({ fileName: name }) =>
      name.startsWith('.')
        ? [join(dirname(path), name)]
        : Object.values(twins[name] ?? {}).map((built) => built.replace('./dist', 'src')),
    )
    .map((name) => `${join(name).replace(/\.(js|d\.ts)$/, '')}.ts`);
}

test.each(['src', 'assembly'])('no import in %s goes round in a circle', (folder) => {
  const [cycles, seen] = [[], new Set()];
  const visit = (path, trail) => {
    if (trail.includes(path)) cycles.push([...trail.slice(trail.indexOf(path)), path].join(' > '));
    if (seen.has(path)) return;
    seen.add(path);
    for (const next of importsOf(path)) visit(next, [...trail, path]);
  };
  for (const name of readdirSync(join(ROOT, folder), { recursive: true }))
    if (name.endsWith('.ts')) visit(join(folder, name), []);
  expect(seen.size).toBeGreaterThan(30);
  expect(cycles).toEqual([]);
});
