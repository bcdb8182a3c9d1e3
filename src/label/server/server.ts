/** Serves the labelling page on loopback. */
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { resolve } from 'node:path';
import { InputError } from '../../errors.js';
import { deriveKey } from '../../signal/random.js';
import { Conflict } from '../labels/file.js';
import type { Project } from '../project.js';
import { Advisor } from './advisor.js';
import { admit, Refusal, send } from './http.js';
import { routesOf } from './routes.js';
import { Trainer } from './trainer.js';

export interface ServeOptions {
  readonly port?: number;
  readonly video?: string;
  /** The folder in which each training makes a run folder. */
  readonly out: string;
  readonly seed: number;
}

export interface Serving {
  /** With its token. */
  readonly url: string;
  /** Waits for any save that is under way. */
  close(): Promise<void>;
}

/** One file gets the same port each time, since the browser keeps what it remembers by port. */
function usualPort(file: string): number {
  return 20_000 + ((deriveKey(0, resolve(file)) >>> 0) % 10_000);
}

async function listen(server: Server, file: string, wanted?: number): Promise<void> {
  const on = async (port: number): Promise<unknown> =>
    once(server.listen(port, '127.0.0.1'), 'listening');
  await on(wanted ?? usualPort(file)).catch((cause: unknown) => {
    if (wanted === undefined) return on(0);
    throw new InputError(`--port ${wanted} is in use or not allowed. Give another.`, { cause });
  });
}

function sendError(response: ServerResponse, error: Error): void {
  // A player drops a video's connection whenever it seeks.
  if (response.headersSent) return void response.destroy();
  const status = error instanceof Refusal ? error.status : error instanceof Conflict ? 409 : 500;
  send(response, 'text/plain; charset=utf-8', error.message, status);
}

export async function serve(
  project: Project,
  { port, video, out, seed }: ServeOptions,
): Promise<Serving> {
  const server = createServer();
  await listen(server, project.file.path, port);
  const token = randomBytes(18).toString('base64url');
  const [advisor, trainer] = [new Advisor(project, seed), new Trainer(project, out, seed)];
  const routes = routesOf(project, advisor, trainer, video);
  server.on('request', (request, response) => {
    (async () => {
      const url = admit(request, token);
      const route = routes.get(`${request.method} ${url.pathname}`);
      if (!route) throw new Refusal(404, 'There is nothing here.');
      await route(url, request, response);
    })().catch((error: Error) => sendError(response, error));
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`,
    async close() {
      server.close().closeAllConnections();
      await Promise.all([project.file.refresh(), advisor.close(), trainer.close()]);
    },
  };
}
