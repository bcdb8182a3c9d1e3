// Joins the runtime's modules into one file. Node takes about a millisecond to load each, and two
// dozen of them would be most of the time to a first result.
import { build } from 'rolldown';

await build({
  input: 'dist/runtime/index.js',
  // Left apart, so that InputError is the same class whichever entry it comes from.
  external: ['../errors.js'],
  makeAbsoluteExternalsRelative: false,
  output: { file: 'dist/runtime/bundle.js', format: 'esm' },
});
