/** The other side of a queue: takes runs, trains them on its own copy of the data, and sends them back. */
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Job } from 'bullmq';
import type { Dataset } from '../../../data/dataset.js';
import { InputError } from '../../../errors.js';
import { readData } from '../../../io/read.js';
import { checkWhole } from '../../../signal/checks.js';
import { hashOf, hashOfData } from '../plan.js';
import { defaultJobs, Runners } from '../runner.js';
import { connect, QUEUE_NAME, type Connection } from './connection.js';
import {
  encoderKey,
  checkJob,
  packRun,
  RELEASE,
  type JobMessage,
  type ResultMessage,
} from './messages.js';

/**
 * A worker that is silent for so long is taken for dead, and its runs go to others. It can be short,
 * since runs train in other processes and never keep this one from answering.
 */
const LOCK_MS = 10_000;
const STALL_CHECK_MS = 3000;

/** A run that outlives this many workers is likely what kills them, and fails. */
const MOST_STALLS = 3;

export interface WorkerOptions {
  /** This machine's copy of the data. The default is the paths that the sweep read. */
  data?: readonly string[];
  /** Its copy of the table that the sweep's `read.labels` names. */
  labels?: string;
  /** Runs at a time. The default is one for each core. */
  jobs?: number;
  /** Ends the worker. Runs under way go back to the queue. */
  signal?: AbortSignal;
  onStart?: (worker: { address: string; jobs: number }) => void;
  onRun?: (run: { id: string; status: 'started' | 'done' | 'failed'; error?: string }) => void;
  onWarning?: (message: string) => void;
}

/** The job is sound, and this worker is not the one to run it. */
class Unfit extends InputError {}

async function readSameData(
  { hash, paths: theirs, read }: JobMessage['data'],
  options: WorkerOptions,
): Promise<Dataset> {
  const paths = options.data?.length ? options.data : theirs;
  const fix = "Give this machine's copy of it: imukit worker DATA --queue URL.";
  if (paths.length === 0) throw new Unfit(`The sweep does not say where its data is. ${fix}`);
  const dataset = await readData(paths, { ...read, labels: options.labels ?? read?.labels }).catch(
    (cause: Error) => {
      throw new Unfit(`The sweep's data cannot be read here. ${cause.message} ${fix}`, { cause });
    },
  );
  const own = hashOfData(dataset);
  if (own === hash) return dataset;
  throw new Unfit(
    `${paths.join(', ')} is not the sweep's data: its hash is ${own.slice(0, 12)}, and the sweep's is ${hash.slice(0, 12)}. ${fix}`,
  );
}

class Trainer {
  private last?: { hash: string; dataset: Promise<Dataset> };

  constructor(
    private readonly connection: Connection,
    private readonly runners: Runners,
    private readonly options: WorkerOptions,
  ) {}

  async train({ id, data: message }: Job<unknown>, signal?: AbortSignal): Promise<ResultMessage> {
    const release = (message as Partial<JobMessage> | null)?.imukit;
    if (typeof release === 'string' && release !== RELEASE) {
      throw new Unfit(
        `The sweep has imukit ${release} and this worker ${RELEASE}. Use one version.`,
      );
    }
    const { data, config, encoder } = checkJob(message);
    if (this.last?.hash !== data.hash) {
      this.last = { hash: data.hash, dataset: readSameData(data, this.options) };
    }
    const dataset = await this.last.dataset;
    const folder = await mkdtemp(join(tmpdir(), 'imukit-run-'));
    try {
      const from = encoder && (await this.fetchEncoder(encoder, folder));
      this.options.onRun?.({ id: id!, status: 'started' });
      const { error, warnings } = await this.runners.run(
        dataset,
        folder,
        { ...config, from },
        signal,
      );
      if (error !== undefined) throw new Error(error);
      return await packRun(folder, warnings);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }

  private async fetchEncoder(hash: string, folder: string): Promise<string> {
    const bytes = await this.connection.redis.getBuffer(encoderKey(hash));
    if (!bytes || hashOf(bytes) !== hash) throw new Error('Redis no longer has its encoder.');
    const path = join(folder, 'encoder.safetensors');
    await writeFile(path, bytes);
    return path;
  }
}

/**
 * Works until the signal. Given a job for other data or another version of imukit, it hands the job
 * back and rejects, so that a wrong worker spoils nothing.
 */
export async function runWorker(
  queue: string,
  options: WorkerOptions = {},
): Promise<{ done: number; failed: number }> {
  const { jobs = defaultJobs(), onWarning = (message) => process.emitWarning(message) } = options;
  checkWhole('jobs', jobs, 1);
  const connection = await connect(queue, null, onWarning);
  const { bullmq, redis, address } = connection;
  const runners = new Runners(jobs);
  const trainer = new Trainer(connection, runners, options);
  const counts = { done: 0, failed: 0 };
  const ending = new AbortController();
  const end = (): void => ending.abort();

  const worker = new bullmq.Worker<unknown, ResultMessage>(
    QUEUE_NAME,
    async (job, token, cancelled) => {
      try {
        ending.signal.throwIfAborted();
        return await trainer.train(job, cancelled);
      } catch (error) {
        if (error instanceof Unfit) ending.abort(error);
        if (!ending.signal.aborted && !cancelled?.aborted) throw error;
        // This fails only if the job is no longer ours, and then it is someone else's already.
        await job.moveToWait(token).catch(() => {});
        throw new bullmq.WaitingError();
      }
    },
    {
      connection: redis,
      concurrency: jobs,
      lockDuration: LOCK_MS,
      stalledInterval: STALL_CHECK_MS,
      maxStalledCount: MOST_STALLS,
    },
  );
  const note = (id: string, status: 'done' | 'failed', error?: string): void => {
    counts[status]++;
    options.onRun?.({ id, status, error });
  };
  worker
    .on('completed', ({ id }) => note(id!, 'done'))
    .on('failed', (job, { message }) => note(job?.id ?? '', 'failed', message))
    .on('lockRenewalFailed', (ids) => ids.forEach((id) => worker.cancelJob(id)))
    .on('error', ({ message }) => {
      if (redis.status === 'ready' && !ending.signal.aborted) onWarning(message);
    });

  options.signal?.addEventListener('abort', end);
  options.onStart?.({ address, jobs });
  if (options.signal?.aborted) end();
  if (!ending.signal.aborted) await once(ending.signal, 'abort');
  options.signal?.removeEventListener('abort', end);

  // With Redis gone there is no one to hand the runs back to. Their locks will lapse.
  const closed = worker.close(redis.status !== 'ready');
  worker.cancelAllJobs();
  await closed;
  runners.close();
  redis.disconnect();
  if (ending.signal.reason instanceof Unfit) throw ending.signal.reason;
  return counts;
}
