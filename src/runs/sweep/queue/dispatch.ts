/**
 * The sweep's side of a queue. A job has its run's id, so adding it again adds nothing, and it leaves
 * Redis only once its result is on disk. The queue is polled, since an event can be missed and a
 * state cannot; so a job that Redis has forgotten is seen to be gone, and is added again.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { pickOptions } from '../../../options/check.js';
import { hashOf, type Job } from '../plan.js';
import type { Reply } from '../runner-process.js';
import { connect, QUEUE_NAME, type Connection } from './connection.js';
import { encoderKey, JOB_OPTIONS, RELEASE, unpackRun, type JobMessage } from './messages.js';

const POLL_MS = 500;

/** How long a Redis that has gone may take to come back. */
const RETRY_SECONDS = 60;

/** With nothing running for so long, there is likely no worker. */
const QUIET_MS = 10_000;

/** Long enough for any sweep, so that an encoder need not be cleared away by hand. */
const ENCODER_SECONDS = 30 * 24 * 3600;

export interface Dispatch {
  folderFor: (job: Job) => string;
  finish: (job: Job, reply: Reply) => Promise<void>;
  onWarning: (message: string) => void;
  signal?: AbortSignal;
}

/** BullMQ refuses an id that is all digits. */
function jobIdOf({ id }: Job): string {
  return `run-${id}`;
}

async function add(
  queue: Queue<JobMessage>,
  { redis }: Connection,
  jobs: readonly Job[],
  data: JobMessage['data'],
): Promise<void> {
  const hashes = new Map<Uint8Array | undefined, string>();
  for (const { encoder } of jobs) {
    if (!encoder || hashes.has(encoder)) continue;
    hashes.set(encoder, hashOf(encoder));
    await redis.set(encoderKey(hashes.get(encoder)!), Buffer.from(encoder), 'EX', ENCODER_SECONDS);
  }
  await queue.addBulk(
    jobs.map((job) => ({
      name: 'run',
      data: {
        imukit: RELEASE,
        data,
        config: pickOptions(JOB_OPTIONS, job.config),
        encoder: hashes.get(job.encoder),
      },
      opts: { jobId: jobIdOf(job) },
    })),
  );
}

/** Whether the job was there to collect. Another sweep with the same run may have been first. */
async function collect(queue: Queue<JobMessage>, job: Job, hooks: Dispatch): Promise<boolean> {
  const ended = await queue.getJob(jobIdOf(job));
  if (!ended?.finishedOn) return false;
  let run: ReturnType<typeof unpackRun> | undefined;
  let error: string | undefined;
  try {
    if (ended.returnvalue) run = unpackRun(ended.returnvalue);
    else error = ended.failedReason;
  } catch (cause) {
    error = (cause as Error).message;
  }
  await run?.save(hooks.folderFor(job));
  await hooks.finish(job, { error, warnings: run?.warnings ?? [] });
  await queue.remove(jobIdOf(job));
  return true;
}

export async function runOnQueue(
  url: string,
  jobs: readonly Job[],
  data: JobMessage['data'],
  hooks: Dispatch,
): Promise<void> {
  const { signal, onWarning } = hooks;
  const connection = await connect(url, RETRY_SECONDS, onWarning);
  const { bullmq, redis, address } = connection;
  // Whatever matters also fails a command below.
  const queue = new bullmq.Queue<JobMessage>(QUEUE_NAME, { connection: redis }).on(
    'error',
    () => {},
  );
  const left = new Map(jobs.map((job) => [jobIdOf(job), job]));
  let warnAt = performance.now() + QUIET_MS;
  try {
    while (left.size > 0 && !signal?.aborted) {
      const states = ['waiting', 'active', 'completed', 'failed'] as const;
      const known = new Set(await queue.getRanges([...states], 0, -1));
      const missing = [...left].flatMap(([id, job]) => (known.has(id) ? [] : [job]));
      if (missing.length > 0) await add(queue, connection, missing, data);

      const ended = (await queue.getRanges(['completed', 'failed'], 0, -1)).filter((id) =>
        left.has(id),
      );
      for (const id of ended) if (await collect(queue, left.get(id)!, hooks)) left.delete(id);

      if (ended.length > 0 || (await queue.getActiveCount()) > 0) {
        warnAt = performance.now() + QUIET_MS;
      } else if (performance.now() > warnAt) {
        onWarning(`no worker is taking runs; start one with: imukit worker --queue ${address}`);
        warnAt = Infinity;
      }
      if (left.size > 0) await sleep(POLL_MS);
    }
    // Runs under way go on, and wait to be collected. Those not begun are withdrawn.
    const waiting = await queue.getRanges(['waiting'], 0, -1);
    await Promise.all(waiting.filter((id) => left.has(id)).map((id) => queue.remove(id)));
  } catch (cause) {
    if (redis.status === 'ready') throw cause;
    throw new Error(
      `Redis at ${address} went away. Finished runs are kept: run the same command to go on.`,
      { cause },
    );
  } finally {
    await queue.close();
    redis.disconnect();
  }
}
