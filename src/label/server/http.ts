/** Who may ask, and how answers are sent. */
import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Renaming a class sends each of its intervals twice. */
const MOST_BODY_BYTES = 64e6;

export const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'; connect-src 'self'; " +
    "media-src 'self' blob:; img-src data:; frame-src 'self'; base-uri 'none'; frame-ancestors 'self'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  // The token is in the address.
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/**
 * The address that was asked for, with only what follows the token as its path. Any site can make a
 * browser send a request here, and can point a name of its own at loopback, so Host and Origin are checked too.
 */
export function admit(request: IncomingMessage, token: string): URL {
  const { host, origin } = request.headers;
  const hosts = ['127.0.0.1', 'localhost'].map((name) => `${name}:${request.socket.localPort}`);
  const originNeeded = origin !== undefined || request.method !== 'GET';
  if (!hosts.includes(host ?? '') || (originNeeded && origin !== `http://${host}`))
    throw new Refusal(403, 'This server answers only its own page.');
  const [, given = '', rest] = /^\/([\w-]*)\/(.*)$/.exec(request.url ?? '') ?? [];
  if (given.length !== token.length || !timingSafeEqual(Buffer.from(given), Buffer.from(token)))
    throw new Refusal(
      403,
      'Open the whole address that imukit label printed. It changes with each start.',
    );
  return new URL(`http://${host}/${rest}`);
}

export function send(
  response: ServerResponse,
  type: string,
  body: string | Uint8Array,
  status = 200,
): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': type }).end(body);
}

export function sendJson(response: ServerResponse, value: unknown): void {
  send(response, 'application/json', JSON.stringify(value));
}

export async function readJson(request: IncomingMessage): Promise<unknown> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of request as AsyncIterable<Buffer>) {
    if ((size += piece.length) > MOST_BODY_BYTES)
      throw new Refusal(413, 'The change is too large.');
    pieces.push(piece);
  }
  try {
    return JSON.parse(Buffer.concat(pieces).toString()) as unknown;
  } catch {
    throw new Refusal(400, 'The request is not JSON.');
  }
}
