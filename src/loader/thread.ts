/** A worker thread, as Node and browsers both give one. */
import type { Endpoint } from 'comlink';

/** Set on `globalThis` in a loader's worker, where every copy of imukit can see it. */
export const IN_WORKER = Symbol.for('imukit.inLoaderWorker');

export interface Thread {
  endpoint: Endpoint;
  /** Whether the thread keeps the process alive. */
  hold(alive: boolean): void;
  stop(): void;
}

/** `onDeath` is called if the thread fails to start, throws or exits. */
export type StartThread = (onDeath: (cause: Error) => void) => Thread;
