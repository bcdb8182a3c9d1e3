// tsc never deletes the output of a source file that has gone, and `npm pack` would ship it.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';

for (const path of readdirSync('dist', { recursive: true })) {
  const source = join('src', path.replace(/\.(js|d\.ts)$/, '.ts'));
  if (path !== '.tsbuildinfo' && !existsSync(source)) {
    rmSync(join('dist', path), { recursive: true, force: true });
  }
}
