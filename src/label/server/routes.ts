/** Everything that the server answers. No request names a file. */
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { basename, join, resolve } from 'node:path';
import { REPORT } from '../../report/html.js';
import { lengthOf, uncovered } from '../intervals.js';
import { DOCUMENT } from '../page/document.js';
import type { Project } from '../project.js';
import type { Setup, Status } from '../protocol.js';
import { traceOf } from '../recordings/trace.js';
import type { Advisor } from './advisor.js';
import { readJson, Refusal, send, sendJson } from './http.js';
import { editIn, stretchIn } from './requests.js';
import type { Trainer } from './trainer.js';
import { sendVideo } from './video.js';

export type Route = (
  url: URL,
  request: IncomingMessage,
  response: ServerResponse,
) => Promise<void> | void;

const HTML = 'text/html; charset=utf-8';
const MOST_BINS = 8000;

export function setupOf({ catalogue, file }: Project, video?: string): Setup {
  const names = [resolve(file.path), ...catalogue.recordings.map(({ name }) => name)];
  return {
    identity: createHash('sha256').update(JSON.stringify(names)).digest('hex').slice(0, 16),
    file: file.path,
    video: video && basename(video),
    channels: catalogue.channels,
    recordings: catalogue.recordings.map(({ name, info, seconds, recorded, faults }) => ({
      ...{ name, seconds, faults, subject: info.subject, start: info.start },
      rateHz: recorded[0].rateHz,
      // What lies between two rates is shorter than this.
      gaps: uncovered(recorded, { start: 0, end: seconds }).filter((gap) => lengthOf(gap) > 0.1),
    })),
  };
}

export function routesOf(
  project: Project,
  advisor: Advisor,
  trainer: Trainer,
  video?: string,
): Map<string, Route> {
  const { catalogue, file } = project;
  const sendStatus: Route = ({ searchParams }, _, response) => {
    advisor.update();
    const { revision, outsideRevision, problem, sheet } = file;
    sendJson(response, {
      ...{ revision, outsideRevision, problem, warnings: sheet.warnings },
      labels: searchParams.get('known') === String(revision) ? undefined : sheet.labels,
      guidance: advisor.guidance,
      training: trainer.training,
    } satisfies Status);
  };
  const routes: Record<string, Route> = {
    'GET /': (_, __, response) => send(response, HTML, DOCUMENT),
    async 'GET /page.js'(_, __, response) {
      const script = await readFile(new URL('../page/main.js', import.meta.url));
      send(response, 'text/javascript; charset=utf-8', script);
    },
    'GET /setup': (_, __, response) => sendJson(response, setupOf(project, video)),
    async 'GET /status'(...asked) {
      await file.refresh();
      return sendStatus(...asked);
    },
    'GET /trace'(url, _, response) {
      const bins = Math.min(MOST_BINS, Math.max(1, Number(url.searchParams.get('bins')) || 1));
      const { buffer } = traceOf(catalogue, stretchIn(url, project), bins);
      send(response, 'application/octet-stream', new Uint8Array(buffer));
    },
    async 'GET /predictions'(url, _, response) {
      sendJson(response, await advisor.predict(stretchIn(url, project)));
    },
    async 'POST /edit'(url, request, response) {
      await file.apply(editIn(await readJson(request), project));
      return sendStatus(url, request, response);
    },
    async 'POST /train'(...asked) {
      await file.refresh();
      trainer.start();
      return sendStatus(...asked);
    },
    async 'GET /report'(_, __, response) {
      const { training } = trainer;
      if (training.state !== 'done') throw new Refusal(404, 'No training has finished.');
      send(response, HTML, await readFile(join(training.folder, REPORT)));
    },
    ...(video && { 'GET /video': (_, request, response) => sendVideo(video, request, response) }),
  };
  return new Map(Object.entries(routes));
}
