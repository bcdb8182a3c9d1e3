// Replaces the built form of some modules by a bundle of what they import, so that users need not
// install that. Whatever is embedded must be in THIRD-PARTY-NOTICES.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';

const CORE = '@tensorflow/tfjs-core';

const REEXPORT = `export * from '${CORE}';`;

/** The modules of tfjs-core that hold its state, written in terms of the installed copy. */
const STATEFUL = {
  base: REEXPORT,
  environment: REEXPORT,
  engine: `import { engine } from '${CORE}'; export const ENGINE = engine();`,
  tensor: `import { Tensor } from '${CORE}'; ${REEXPORT}
    export const getGlobalTensorClass = () => Tensor;`,
  // A gradient that the program has already registered stays.
  kernel_registry: `import * as tf from '${CORE}';
    export const registerGradient = (config) =>
      tf.getGradient(config.kernelName) ?? tf.registerGradient(config);`,
};

/** Leaves to the installed tfjs-core its state and every op that it exports. */
const shareCore = {
  name: 'share-core',
  resolveId: (name) => (name === CORE ? { id: name, external: true } : null),
  async load(id) {
    const [, path] = /tfjs-core\/dist\/(.*)\.js$/.exec(id.replaceAll('\\', '/')) ?? [];
    if (!/^ops\/\w+$/.test(path)) return STATEFUL[path];
    const [, op] = /^export const (\w+) = .*\bop\(/m.exec(readFileSync(id, 'utf8')) ?? [];
    return op in (await import(CORE)) ? `export { ${op} } from '${CORE}';` : undefined;
  },
};

const EMBEDDED = [
  { module: 'report/echarts', credit: 'Apache ECharts, ZRender and tslib', plugins: [] },
  { module: 'backend/gradients', credit: 'TensorFlow.js', plugins: [shareCore] },
  { module: 'label/labels/dsv', credit: 'd3-dsv', plugins: [] },
  { module: 'io/layout/ajv', credit: 'Ajv and its dependencies', plugins: [] },
  // It holds modules of our own too, so its stamp cannot tell that it is up to date.
  { module: 'label/page/main', credit: 'uPlot', plugins: [], always: true },
];

for (const { module, credit, plugins, always } of EMBEDDED) {
  const [input, file] = [`src/${module}.ts`, `dist/${module}.js`];
  const hash = createHash('sha256');
  for (const path of [input, 'package-lock.json', new URL(import.meta.url)]) {
    if (existsSync(path)) hash.update(readFileSync(path));
  }
  const stamp = `/*! Embeds ${credit}: see imukit's THIRD-PARTY-NOTICES. (${hash.digest('hex').slice(0, 16)}) */\n`;
  if (!always && existsSync(file) && readFileSync(file, 'utf8').startsWith(stamp)) continue;

  const { build } = await import('rolldown');
  const { output } = await build({
    input,
    plugins,
    write: false,
    transform: { define: { 'process.env.NODE_ENV': '"production"' } },
    // TensorFlow.js names each op after its function.
    output: { format: 'esm', minify: true, keepNames: plugins.length > 0, comments: false },
  });
  writeFileSync(file, stamp + output[0].code);
}
