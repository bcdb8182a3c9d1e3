// Compiles each entry file, assembly/NAME.ts, to src/wasm/generated/NAME.ts: the binary as base64
// (so that neither Node nor a bundler has a file to find) and the type of its exports.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const OUT = 'src/wasm/generated';

/** The text of a file and of everything that it imports. */
function sources(file, found = new Map()) {
  if (found.has(file)) return found;
  const text = readFileSync(file, 'utf8');
  found.set(file, text);
  for (const [, path] of text.matchAll(/from '(\.[^']+)'/g)) {
    sources(join(dirname(file), `${path}.ts`), found);
  }
  return found;
}

/**
 * TypeScript has no decorators on functions, so ESLint and Prettier reject AssemblyScript's.
 * Kernels end a doc comment with the inline tag instead, and it becomes the decorator here.
 */
function withDecorators(source) {
  return source.replace(/@inline(\s*\*\/)/g, '$1 @inline');
}

async function compile(name) {
  const { default: asc } = await import('assemblyscript/asc');
  const files = {};
  const args = [`assembly/${name}.ts`, '-o', 'k.wasm', '-t', 'k.wat', '--bindings', 'raw'];
  const { error, stderr } = await asc.main(args, {
    readFile: (path) => (existsSync(path) ? withDecorators(readFileSync(path, 'utf8')) : null),
    writeFile: (path, contents) => void (files[path] = contents),
  });
  if (error) throw new Error(`assembly/${name}.ts does not compile:\n${stderr}`);
  // The memory may belong to TensorFlow.js or to other threads, so a module must bring no data.
  if (/^ \(data /m.test(files['k.wat'])) {
    throw new Error(
      `assembly/${name}.ts has static data. Avoid arrays, strings and the table-driven Math functions.`,
    );
  }
  return { binary: files['k.wasm'], declarations: files['k.d.ts'] };
}

function render(name, stamp, { binary, declarations }) {
  const members = [...declarations.matchAll(/export function (\w+)(\(.*\)): (\w+);/g)].map(
    ([, kernel, parameters, result]) => `  ${kernel}: ${parameters} => ${result};`,
  );
  return [
    stamp,
    `export interface ${name[0].toUpperCase()}${name.slice(1)}Kernels {`,
    ...members,
    '}',
    `export const ${name}Binary: string = '${Buffer.from(binary).toString('base64')}';`,
    '',
  ].join('\n');
}

/** Leaves an unchanged file alone, so that tools which watch or read it are not disturbed. */
function update(path, text) {
  if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text);
}

mkdirSync(OUT, { recursive: true });
for (const entry of readdirSync('assembly').filter((file) => file.endsWith('.ts'))) {
  const name = entry.slice(0, -3);
  const hash = createHash('sha256');
  for (const text of sources(join('assembly', entry)).values()) hash.update(text);
  hash.update(readFileSync('asconfig.json')).update(readFileSync(new URL(import.meta.url)));
  const stamp = `// Generated from assembly/${entry} (${hash.digest('hex').slice(0, 16)}).`;
  const target = join(OUT, entry);
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(stamp)) continue;
  writeFileSync(target, render(name, stamp, await compile(name)));
}

const blocks = readFileSync('assembly/nn/blocks.ts', 'utf8');
update(join(OUT, 'blocks.ts'), blocks.replaceAll(': usize', ''));

// TensorFlow.js's own binary is embedded too: its memory must be made shared before it is compiled.
const stock = import.meta.resolve('@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm-simd.wasm');
update(
  join(OUT, 'tensorflow.ts'),
  '/*! From @tensorflow/tfjs-backend-wasm. Copyright Google LLC, under the Apache License 2.0. */\n' +
    `export const tensorflowBinary: string = '${readFileSync(new URL(stock), 'base64')}';\n`,
);
