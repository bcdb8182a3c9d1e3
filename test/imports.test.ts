import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const { imports: twins } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

const found = new Map();

function namesIn(path) {
  if (!found.has(path)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(join(ROOT, path), 'utf8'));
    found.set(
      path,
      importedFiles.map(({ fileName }) => fileName),
    );
  }
  return found.get(path);
}

/** The project's own files that one imports: for types alone too, lazily too, and both of a twin. */
function importsOf(path) {
  return namesIn(path)
    .flatMap((name) =>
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

test('the subfolders of src/io import in one direction', () => {
  const order = 'files vocabulary layout part repair table json labels folder formats'.split(' ');
  const rankOf = (path) => order.indexOf(/^src\/io\/(\w+)\//.exec(path)?.[1]);
  const paths = readdirSync(join(ROOT, 'src/io'), { recursive: true })
    .filter((name) => /\/.*\.ts$/.test(name))
    .map((name) => join('src/io', name));
  expect(paths.filter((path) => rankOf(path) < 0)).toEqual([]);
  // Of the files at the top, only those that import no subfolder may be used from one.
  const isAbove = (next, path) =>
    rankOf(next) > rankOf(path) ||
    (dirname(next) === 'src/io' && importsOf(next).some((one) => rankOf(one) >= 0));
  const wrong = paths.flatMap((path) =>
    importsOf(path).flatMap((next) => (isAbove(next, path) ? `${path} > ${next}` : [])),
  );
  expect(wrong).toEqual([]);
});

// ESLint sees one file at a time. This follows the imports, so it also catches a way in through io/.
test.each(['src/index.ts', 'src/runtime/index.ts', 'src/train/index.ts'])(
  '%s reaches no Node built-in, except through a twin',
  (entry) => {
    const reached = new Set([entry]);
    for (const path of reached)
      for (const next of importsOf(path)) if (!next.endsWith('.node.ts')) reached.add(next);
    expect(reached.size).toBeGreaterThan(10);
    expect([...reached].filter((path) => namesIn(path).some(isBuiltin))).toEqual([]);
  },
);
