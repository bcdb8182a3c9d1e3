/** A loader's workers. A comlink call never settles if its worker dies, so each is watched here. */
import { transfer, wrap, type Remote } from 'comlink';
import { startThread } from '#loader-thread';
import { InputError } from '../errors.js';
import type { Task } from './render.js';
import type { LoaderService, Rendered } from './service.js';
import { IN_WORKER, type Thread } from './thread.js';

interface Member {
  thread: Thread;
  service: Remote<LoaderService>;
  started: Promise<void>;
  /** For each call under way, how to fail it. */
  calls: Set<(error: Error) => void>;
}

export class WorkerPool {
  private readonly members: Member[] = [];
  private failure: Error | undefined;

  constructor(count: number, ...setUp: Parameters<LoaderService['start']>) {
    // Otherwise each worker would import that module and start more, without end.
    if (IN_WORKER in globalThis) {
      throw new InputError(
        "A transform's module starts a loader. Move the transform to a module of its own",
      );
    }
    try {
      while (this.members.length < count) {
        const thread = startThread((cause) => this.fail(cause));
        const service = wrap<LoaderService>(thread.endpoint);
        const started = service.start(...setUp).catch((cause: Error) => this.fail(cause));
        thread.hold(false);
        this.members.push({ thread, service, started, calls: new Set() });
      }
    } catch (cause) {
      this.fail(cause as Error);
    }
  }

  /** Runs on the worker with the least to do. A buffer that is not shared goes there and back. */
  async render(buffer: ArrayBufferLike, samplesAt: number, task: Task): Promise<Rendered> {
    if (this.failure) throw this.failure;
    const { thread, service, started, calls } = this.members.reduce((a, b) =>
      b.calls.size < a.calls.size ? b : a,
    );
    let abandon!: (error: Error) => void;
    try {
      return await new Promise<Rendered>((resolve, reject) => {
        calls.add((abandon = reject));
        thread.hold(true);
        const sent = buffer instanceof ArrayBuffer ? transfer(buffer, [buffer]) : buffer;
        started.then(() => service.render(sent, samplesAt, task)).then(resolve, reject);
      });
    } catch (error) {
      // An error loses its class between threads.
      throw (error as Error)?.name === 'InputError'
        ? new InputError((error as Error).message)
        : error;
    } finally {
      calls.delete(abandon);
      if (calls.size === 0) thread.hold(false);
    }
  }

  /** Stops every worker. Calls under way, and later ones, fail with `reason`. */
  stop(reason: Error): void {
    if (this.failure) return;
    this.failure = reason;
    for (const { thread, calls } of this.members) {
      thread.stop();
      for (const abandon of calls) abandon(reason);
    }
  }

  private fail(cause: Error): void {
    const advice = 'With workers: 0 the loader needs none.';
    this.stop(
      new Error(`A loader worker failed: ${cause?.message ?? cause}. ${advice}`, { cause }),
    );
  }
}
