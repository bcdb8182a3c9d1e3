/** Ctrl-C, for work that can stop in good order. */

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/**
 * Until the work calls `listen`, it has nothing to save and a signal simply ends the process. After
 * that the first aborts it with the message `stopped`, and a second ends the process at once.
 */
export async function untilSignal<Result>(
  stopped: string,
  work: (signal: AbortSignal, listen: () => void) => Promise<Result>,
): Promise<Result> {
  const stopper = new AbortController();
  const stop = (): void => {
    if (stopper.signal.aborted) process.exit(1);
    stopper.abort(new Error(stopped));
  };
  const listen = (): void =>
    SIGNALS.forEach((signal) => process.off(signal, stop).on(signal, stop));
  try {
    return await work(stopper.signal, listen);
  } finally {
    for (const signal of SIGNALS) process.off(signal, stop);
  }
}
