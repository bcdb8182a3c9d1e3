// Joins the runtime's modules into one file. Node takes about a millisecond to load each, and two
// dozen of them would be most of the time to a first result. What the runtime imports lazily goes
// into files of its own, bundle-*.js.
import { resolve } from 'node:path';
import { build } from 'rolldown';

const ERRORS = resolve('dist/errors.js');

await build({
  input: 'dist/runtime/index.js',
  plugins: [
    {
      // Left apart, so that InputError is the same class whichever entry it comes from.
      name: 'share-errors',
      resolveId: (name, importer) =>
        importer && resolve(importer, '..', name) === ERRORS
          ? { id: '../errors.js', external: true }
          : null,
    },
  ],
  makeAbsoluteExternalsRelative: false,
  output: {
    dir: 'dist/runtime',
    entryFileNames: 'bundle.js',
    chunkFileNames: 'bundle-[name].js',
    format: 'esm',
    comments: false,
  },
});
