/**
 * The sweep's side of a queue. A job has its run's id, so adding it again adds nothing, and it leaves
 * Redis only once its result is on disk. The queue is polled, since an event can be missed and a
 * state cannot; so a job that Redis has forgotten is seen to be gone, and is added again.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { JobType, Queue } from 'bullmq';
import type { BackendName } from '../../../backend/choose.js';
import { pickOptions } from '../../../options/check.js';
import { hashOf, type Job } from '../plan.js';
import type { Reply } from '../runner-process.js';
import {
  connect,
  isOutOfMemory,
  outOfMemoryMessage,
  QUEUE_NAMES,
  type Connection,
} from './connection.js';
import { encoderKey, JOB_OPTIONS, RELEASE, unpackRun, type JobMessage } from './messages.js';

const POLL_MS = 500;

/** How long a Redis that has gone may take to come back. */
const RETRY_SECONDS = 60;

/** With nothing running for so long, there is likely no worker. */
const QUIET_MS = 10_000;

/** Long enough for any sweep, so that an encoder need not be cleared away by hand. */
const ENCODER_SECONDS = 30 * 24 * 3600;

/** Nothing here reads BullMQ's events, of which it would keep 10,000. */
const EVENTS_KEPT = 100;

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
    // A worker of the first release returned the result itself.
    if (ended.returnvalue) run = unpackRun(ended.data.result ?? ended.returnvalue);
    else error = ended.failedReason;
  } catch (cause) {
    error = (cause as Error).message;
  }
  await run?.save(hooks.folderFor(job));
  await hooks.finish(job, { error, warnings: run?.warnings ?? [] });
  await queue.remove(jobIdOf(job));
  return true;
}

/** The sweep's runs on one backend, and their queue. */
class BackendQueue {
  readonly left: Map<string, Job>;
  readonly queue: Queue<JobMessage>;
  private warnAt = performance.now() + QUIET_MS;

  constructor(
    private readonly backend: BackendName,
    jobs: readonly Job[],
    private readonly connection: Connection,
  ) {
    this.left = new Map(jobs.map((job) => [jobIdOf(job), job]));
    this.queue = new connection.bullmq.Queue<JobMessage>(QUEUE_NAMES[backend], {
      connection: connection.redis,
      streams: { events: { maxLen: EVENTS_KEPT } },
    });
    // Whatever matters also fails a command.
    this.queue.on('error', () => {});
  }

  /** Saves the runs that have ended, which frees their memory in Redis. */
  async collectEnded(hooks: Dispatch): Promise<void> {
    const { queue, left } = this;
    const ended = await this.ownIds(['completed', 'failed']);
    for (const id of ended) if (await collect(queue, left.get(id)!, hooks)) left.delete(id);

    if (left.size === 0 || ended.length > 0 || (await queue.getActiveCount()) > 0) {
      this.warnAt = performance.now() + QUIET_MS;
    } else if (performance.now() > this.warnAt) {
      const needsGpu = this.backend === 'cuda' || this.backend === 'webgpu';
      const [runs, where] = needsGpu ? [`${this.backend} runs`, ' on a GPU'] : ['runs', ''];
      hooks.onWarning(
        `no worker is taking ${runs}; start one${where} with: imukit worker --queue ${this.connection.address}`,
      );
      this.warnAt = Infinity;
    }
  }

  async addMissing(data: JobMessage['data']): Promise<void> {
    const known = new Set(await this.ownIds(['waiting', 'active', 'completed', 'failed']));
    const missing = [...this.left].flatMap(([id, job]) => (known.has(id) ? [] : [job]));
    if (missing.length > 0) await add(this.queue, this.connection, missing, data);
  }

  /** Runs under way go on, and wait to be collected. */
  async withdrawWaiting(): Promise<void> {
    await Promise.all((await this.ownIds(['waiting'])).map((id) => this.queue.remove(id)));
  }

  private async ownIds(states: JobType[]): Promise<string[]> {
    return (await this.queue.getRanges(states, 0, -1)).filter((id) => this.left.has(id));
  }
}

export async function runOnQueue(
  url: string,
  jobs: readonly Job[],
  data: JobMessage['data'],
  hooks: Dispatch,
): Promise<void> {
  const connection = await connect(url, RETRY_SECONDS, hooks.onWarning);
  const { redis, address } = connection;
  const backendOf = ({ config }: Job): BackendName => config.backend ?? 'auto';
  const queues = [...new Set(jobs.map(backendOf))].map((backend) => {
    const own = jobs.filter((job) => backendOf(job) === backend);
    return new BackendQueue(backend, own, connection);
  });
  const unfinished = (): boolean => queues.some(({ left }) => left.size > 0);
  const goOn = 'Finished runs are kept: run the same command to go on.';
  try {
    while (unfinished() && !hooks.signal?.aborted) {
      // Collecting comes first, since a full Redis takes no more jobs until that is done.
      for (const one of queues) await one.collectEnded(hooks);
      for (const one of queues) await one.addMissing(data);
      if (unfinished()) await sleep(POLL_MS);
    }
    for (const one of queues) await one.withdrawWaiting();
  } catch (cause) {
    if (isOutOfMemory(cause)) throw new Error(`${outOfMemoryMessage(address)} ${goOn}`, { cause });
    if (redis.status === 'ready') throw cause;
    throw new Error(`Redis at ${address} went away. ${goOn}`, { cause });
  } finally {
    await Promise.all(queues.map(({ queue }) => queue.close()));
    redis.disconnect();
  }
}
