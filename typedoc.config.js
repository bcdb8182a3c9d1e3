// The API reference, `npm run docs:api`: a module for each entry in package.json's exports.
import { readFileSync } from 'node:fs';
import { Converter } from 'typedoc';

const manifest = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));

/** Names each module as a program imports it. */
function nameModules(application) {
  application.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const entry of project.children) {
      entry.name = entry.name === 'index' ? 'imukit' : `imukit/${entry.name}`;
    }
  });
}

export default {
  entryPoints: Object.values(manifest.exports).flatMap(
    ({ types }) => types?.replace(/^\.\/dist\/(.*)\.d\.ts$/, 'src/$1.ts') ?? [],
  ),
  plugin: [nameModules],
  out: '.cache/api',
  readme: 'none',
  disableSources: true,
  excludeInternal: true,
  excludeExternals: true,
  // The build checks the types.
  skipErrorChecking: true,
  treatWarningsAsErrors: true,
  validation: { notExported: false, invalidLink: true },
};
