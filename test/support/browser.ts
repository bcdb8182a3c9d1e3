import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { build, preview } from 'vite';

const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));

export function findChromium() {
  const found = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!found) throw new Error('The browser tests need chromium on PATH: apt-get install chromium');
  return found;
}

/** A project of `files` (`{ path: contents }`) with this checkout installed as `imukit`. */
function writeProject(root, files) {
  const page = '<link rel="icon" href="data:,"><script type="module" src="./main.js"></script>';
  for (const [path, contents] of Object.entries({ 'index.html': page, ...files })) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), contents);
  }
  mkdirSync(join(root, 'node_modules'));
  symlinkSync(PACKAGE, join(root, 'node_modules/imukit'));
}

/**
 * Bundles a site with Vite, serves it on loopback and starts headless Chromium. Give either `root`,
 * a folder, or `files` with a `main.js`, which is built with no configuration at all.
 *
 * `open({ isolated?, ...contextOptions })` gives a loaded page. `isolated` sends the headers that
 * allow shared memory. `errors` collects uncaught errors and console errors. Call `close` afterwards.
 */
export async function startSite({ root = undefined, files = undefined }) {
  const scratch = mkdtempSync(join(tmpdir(), 'imukit-site-'));
  if (files) writeProject(scratch, files);
  const outDir = join(scratch, 'dist');
  const config = { root: root ?? scratch, logLevel: 'error', build: { outDir, emptyOutDir: true } };
  await build(config);

  const browser = await chromium.launch({ executablePath: findChromium() });
  const servers = [];
  const errors = [];
  return {
    outDir,
    errors,
    async open({ isolated = false, ...options } = {}) {
      const headers = isolated
        ? {
            'Cross-Origin-Opener-Policy': 'same-origin',
            'Cross-Origin-Embedder-Policy': 'require-corp',
          }
        : {};
      const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0, headers } });
      servers.push(server);
      const page = await (await browser.newContext(options)).newPage();
      page.on('pageerror', (error) => errors.push(error.message));
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      await page.goto(server.resolvedUrls.local[0]);
      return page;
    },
    async close() {
      await browser.close();
      await Promise.all(servers.map((server) => server.close()));
      rmSync(scratch, { recursive: true, force: true });
    },
  };
}
