import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openProject } from '../../dist/label/project.js';
import { serve } from '../../dist/label/server/server.js';
import { scratchFolder } from '../support/cli.js';
import { adding, folderOf, swayTable } from './support.js';

const folder = folderOf(scratchFolder(), { 'a.csv': swayTable(8), 'clip.mp4': '0123456789' });
const labels = join(folder, 'labels.csv');
let [project, serving, address] = [];

beforeAll(async () => {
  project = await openProject([join(folder, 'a.csv')], { labels });
  serving = await serve(project, { out: folder, seed: 0, video: join(folder, 'clip.mp4') });
  address = new URL(serving.url);
});
afterAll(() => serving.close());

/** A path that does not start with a slash follows the token. */
async function ask(path: string, { body = undefined, ...headers } = {}) {
  const sent = request(address.origin, {
    path: path.startsWith('/') ? path : address.pathname + path,
    method: body === undefined ? 'GET' : 'POST',
    headers,
  });
  const [response] = await once(sent.end(body && JSON.stringify(body)), 'response');
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}

test('the page needs its token, and may load nothing from elsewhere', async () => {
  expect(address.hostname).toBe('127.0.0.1');
  const { status, headers } = await ask('');
  expect([status, headers['content-security-policy']]).toEqual([
    200,
    expect.stringMatching(/^default-src 'none'; script-src 'self';/),
  ]);
  for (const path of ['/', '/setup', `/${'a'.repeat(24)}/setup`, '//setup'])
    expect((await ask(path)).status, path).toBe(403);
});

test('another Host or Origin is refused, even with the token', async () => {
  const body = adding(0, 1, 'walk');
  expect((await ask('setup', { host: `localhost:${address.port}` })).status).toBe(200);
  expect((await ask('setup', { host: `other.invalid:${address.port}` })).status).toBe(403);
  expect((await ask('setup', { origin: 'http://other.invalid' })).status).toBe(403);
  expect((await ask('edit', { body, origin: 'null' })).status).toBe(403);
  expect((await ask('edit', { body })).status).toBe(403);
  expect(existsSync(labels)).toBe(false);
});

test.each(['a.csv', '../a.csv', 'labels.csv', 'clip.mp4', 'report', 'edit'])(
  '%s is not served',
  async (path) => {
    expect((await ask(path)).status).toBe(404);
  },
);

test.each([
  ['no list', {}],
  ['no such recording', adding(0, 1, 'walk', 1)],
  ['an end before the start', adding(2, 1, 'walk')],
  ['a name that means no label', adding(0, 1, 'N/A')],
  ['a name of two lines', adding(0, 1, 'a\nb')],
])('an edit with %s is refused', async (_, body) => {
  expect((await ask('edit', { body, origin: address.origin })).status).toBe(400);
  expect(existsSync(labels)).toBe(false);
});

test('training with no labels says what is missing', async () => {
  expect((await ask('train', { body: [], origin: address.origin })).text).toMatch(/two classes/);
});

test.each([
  [undefined, 200, '0123456789'],
  ['bytes=2-4', 206, '234'],
  ['bytes=7-', 206, '789'],
  ['bytes=-2', 206, '89'],
  ['bytes=10-', 416, ''],
])('the video is sent for the range %s', async (range, status, text) => {
  expect(await ask('video', range && { range })).toMatchObject({ status, text });
});

test('a second server takes another port, unless the port was asked for', async () => {
  const options = { out: folder, seed: 0 };
  await expect(serve(project, { ...options, port: Number(address.port) })).rejects.toThrow(
    /in use/,
  );
  const second = await serve(project, options);
  await second.close();
  expect(new URL(second.url).port).not.toBe(address.port);
});
