/** A worker thread, as Node and browsers both give one. */
import type { Endpoint } from 'comlink';

export interface Thread {
  endpoint: Endpoint;
  /** Whether the thread keeps the process alive. */
  hold(alive: boolean): void;
  stop(): void;
}

/** `onDeath` is called if the thread fails to start, throws or exits. */
export type StartThread = (onDeath: (cause: Error) => void) => Thread;
