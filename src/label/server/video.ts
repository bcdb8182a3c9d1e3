/** Sends the one video that was chosen, in the ranges that a player asks for as it seeks. */
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../errors.js';
import { HEADERS } from './http.js';

const TYPES: Partial<Record<string, string>> = {
  '.mp4': 'video/mp4',
  '.m4v': 'video/mp4',
  '.mov': 'video/quicktime',
  '.webm': 'video/webm',
  '.mkv': 'video/webm',
  '.ogv': 'video/ogg',
};

const typeOf = (path: string): string | undefined => TYPES[extname(path).toLowerCase()];

export async function checkVideo(path: string): Promise<void> {
  if (!(await stat(path).catch(() => undefined))?.isFile())
    throw new InputError(`--video ${path} is no file. Check its path.`);
  if (!typeOf(path))
    throw new InputError(
      `--video ${path} is not of a kind that browsers play. Convert it to .mp4 or .webm.`,
    );
}

export async function sendVideo(
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { size } = await stat(path);
  const [asked, first, last] = /^bytes=(\d*)-(\d*)$/.exec(request.headers.range ?? '') ?? [];
  // With no first byte, the range is so many bytes from the end.
  const start = first ? Number(first) : last ? Math.max(0, size - Number(last)) : 0;
  const end = first && last ? Math.min(size - 1, Number(last)) : size - 1;
  if (start > end) {
    response.writeHead(416, { ...HEADERS, 'Content-Range': `bytes */${size}` }).end();
    return;
  }
  response.writeHead(asked ? 206 : 200, {
    ...HEADERS,
    'Content-Type': typeOf(path),
    'Content-Length': end - start + 1,
    'Accept-Ranges': 'bytes',
    ...(asked && { 'Content-Range': `bytes ${start}-${end}/${size}` }),
  });
  await pipeline(createReadStream(path, { start, end }), response);
}
