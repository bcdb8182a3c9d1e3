/** A loader's workers. A comlink call never settles if its worker dies, so each is watched here. */
import { transfer, wrap, type Remote } from 'comlink';
import { startThread } from '#loader-thread';
import { InputError } from '../errors.js';
import type { Task } from './render.js';
import type { LoaderService, Rendered, WorkerSetup } from './service.js';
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

  constructor(count: number, setup: WorkerSetup) {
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
        const started = service
          .start(setup, this.members.length)
          .catch((cause: Error) => this.fail(cause));
        thread.hold(false);
        this.members.push({ thread, service, started, calls: new Set() });
      }
    } catch (cause) {
      this.fail(cause as Error);
    }
  }

  /** Runs on the worker with the least to do. The buffer goes there and back. */
  render(buffer: ArrayBuffer, samplesAt: number, task: Task): Promise<Rendered> {
    return this.call(async ({ service, started }) => {
      await started;
      return service.render(transfer(buffer, [buffer]), samplesAt, task);
    });
  }

  /** Waits for what the workers do in shared memory. It fails if they do, and keeps the process alive. */
  watch(work: Promise<void>): Promise<void> {
    return this.call(() => work);
  }

  private async call<Result>(run: (member: Member) => Promise<Result>): Promise<Result> {
    if (this.failure) throw this.failure;
    const member = this.members.reduce((a, b) => (b.calls.size < a.calls.size ? b : a));
    const { thread, calls } = member;
    let abandon!: (error: Error) => void;
    try {
      return await new Promise<Result>((resolve, reject) => {
        calls.add((abandon = reject));
        thread.hold(true);
        run(member).then(resolve, reject);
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
