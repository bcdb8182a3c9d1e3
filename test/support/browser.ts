import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { build, createServer, preview } from 'vite';
import { testIf, works } from './needs.js';

const PACKAGE = fileURLToPath(new URL('../..', import.meta.url));

const CHROMIUM = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
  // Ubuntu's chromium-browser can be a stub that only asks for a snap.
  .find((path) => existsSync(path) && works(path));

/** `test`, for those that open a page. They skip where there is no Chromium. */
export const browserTest = testIf(Boolean(CHROMIUM), 'no working chromium is on PATH');

/** Headless Chromium, or undefined where there is none. */
export function launchChromium() {
  return CHROMIUM && chromium.launch({ executablePath: CHROMIUM });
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
 * `open({ isolated?, dev?, ...contextOptions })` gives a loaded page. `isolated` sends the headers that
 * allow shared memory, and `dev` serves the sources from Vite's dev server instead of the bundle.
 * `errors` collects uncaught errors and console errors. Call `close` afterwards.
 */
export async function startSite({ root = undefined, files = undefined }) {
  const scratch = mkdtempSync(join(tmpdir(), 'imukit-site-'));
  if (files) writeProject(scratch, files);
  const outDir = join(scratch, 'dist');
  const config = { root: root ?? scratch, logLevel: 'error', build: { outDir, emptyOutDir: true } };
  await build(config);

  const browser = await launchChromium();
  const servers = [];
  const errors = [];
  return {
    outDir,
    errors,
    async open({ isolated = false, dev = false, ...options } = {}) {
      const headers = isolated
        ? {
            'Cross-Origin-Opener-Policy': 'same-origin',
            'Cross-Origin-Embedder-Policy': 'require-corp',
          }
        : {};
      const address = { host: '127.0.0.1', port: 0, headers };
      const server = dev
        ? await (await createServer({ ...config, server: address })).listen()
        : await preview({ ...config, preview: address });
      servers.push(server);
      const page = await (await browser.newContext(options)).newPage();
      page.on('pageerror', (error) => errors.push(error.message));
      page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      await page.goto(server.resolvedUrls.local[0]);
      return page;
    },
    async close() {
      await browser?.close();
      await Promise.all(servers.map((server) => server.close()));
      rmSync(scratch, { recursive: true, force: true });
    },
  };
}
