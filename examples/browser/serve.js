// Builds the page and serves it twice: plainly for this computer, and over HTTPS for a phone on the
// same network, because browsers give motion sensors only to secure pages.
import { fileURLToPath } from 'node:url';
import basicSsl from '@vitejs/plugin-basic-ssl';
import { build, preview } from 'vite';

const config = { root: fileURLToPath(new URL('.', import.meta.url)), logLevel: 'error' };
await build(config);
const local = await preview(config);
const secure = await preview({
  ...config,
  plugins: [basicSsl()],
  preview: { host: true, port: 4443 },
});

const addresses = secure.resolvedUrls.network.join(' or ') || 'this computer is on no network';
console.log(`On this computer: ${local.resolvedUrls.local[0]}
On a phone:       ${addresses}

The phone will warn about the certificate, which was made here and signed by nobody else.
Choose to go on. Ctrl-C stops the server.`);
