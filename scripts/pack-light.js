// Packs imukit-light-VERSION.tgz from dist/: the entries `imukit` and `imukit/runtime` and whatever
// they reach. It installs under the name imukit, so a program needs no change to use it.
//
//     node scripts/pack-light.js [FOLDER]
import { execSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { build } from 'rolldown';
import ts from 'typescript';

const ENTRIES = ['.', './runtime'];

const README = `# imukit, the light package

This has \`imukit\` (transforms, filters, windowing and the loader) and \`imukit/runtime\` (running a
trained model), for apps and data loaders. Reading files, training and the command line are in the
full package, which installs under the same name.
`;

/** How both Node and bundlers find a worker's file. */
const WORKER_URL = /new URL\(\s*['"](\.[^'"]+\.js)['"],\s*import\.meta\.url/g;

const read = (path) => readFileSync(path, 'utf8');
const workersOf = (file, text) =>
  [...text.matchAll(WORKER_URL)].map(([, name]) => posix.join(file, '..', name));

const full = JSON.parse(read('package.json'));
const exported = Object.fromEntries(ENTRIES.map((entry) => [entry, full.exports[entry]]));
const [reached, addressed, embedded] = [new Set(), new Set(), new Set()];
const imports = {};

/** Notes a file that is found by its path, and so must keep it. */
function address(path) {
  addressed.add(posix.normalize(path));
  follow(posix.normalize(path));
}

/** Notes all that a file imports, lazily too. A declaration file leads only to declarations. */
function follow(file) {
  if (reached.has(file)) return;
  reached.add(file);
  const text = read(file);
  const workers = workersOf(file, text);
  if (workers.length > 0) [file, ...workers].forEach(address);
  for (const { fileName: name } of ts.preProcessFile(text).importedFiles) {
    if (name.startsWith('.')) {
      const target = posix.join(file, '..', name);
      follow(file.endsWith('.d.ts') ? target.replace(/\.js$/, '.d.ts') : target);
    } else if (name.startsWith('#')) {
      imports[name] = full.imports[name];
      Object.values(imports[name]).forEach(address);
    } else if (!name.startsWith('node:') && file.endsWith('.js')) {
      embedded.add(/^(@[^/]+\/)?[^/]+/.exec(name)[0]);
    }
  }
}

Object.values(exported).flatMap(Object.values).forEach(address);

// Bundled, since a disk rounds each of some hundred small files up to a block.
const scripts = [...addressed].filter((file) => file.endsWith('.js'));
const { output } = await build({
  input: Object.fromEntries(scripts.map((file) => [file.slice(0, -3), file])),
  external: [/^(#|node:)/],
  write: false,
  output: { format: 'esm', chunkFileNames: 'dist/[name]-[hash].js' },
});
const files = new Map(output.map(({ fileName, code }) => [fileName, code]));
for (const [file, code] of files) {
  const lost = workersOf(file, code).find((worker) => !files.has(worker));
  if (lost) throw new Error(`Once bundled, ${file} would look for its worker at ${lost}.`);
}
for (const file of reached) if (file.endsWith('.d.ts')) files.set(file, read(file));

const { name, version, keywords, license, type, engines } = full;
const manifest = {
  ...{ name, version, keywords, license, type, engines },
  description: "imukit's augmentation, data loader and inference runtime, without training",
  exports: { ...exported, './package.json': './package.json' },
  imports,
};

files.set('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
files.set('README.md', README).set('LICENSE', read('LICENSE'));
const notices = [...embedded].map(
  (owner) => `dist/ embeds the package ${owner}.\n\n${read(`node_modules/${owner}/LICENSE`)}`,
);
if (notices.length > 0) files.set('THIRD-PARTY-NOTICES', notices.join('\n'));

const stage = mkdtempSync(join(tmpdir(), 'imukit-light-'));
try {
  for (const [file, text] of files) {
    mkdirSync(join(stage, file, '..'), { recursive: true });
    writeFileSync(join(stage, file), text);
  }
  const packed = execSync('npm pack --silent', { cwd: stage, encoding: 'utf8' }).trim();
  const tarball = join(process.argv[2] ?? '.', `${name}-light-${version}.tgz`);
  cpSync(join(stage, packed), tarball);
  console.log(tarball);
} finally {
  rmSync(stage, { recursive: true, force: true });
}
