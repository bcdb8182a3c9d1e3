/** Lets comlink talk over Node's worker threads. */
import type { MessagePort, Worker } from 'node:worker_threads';
import type { Endpoint } from 'comlink';
import adapter from 'comlink/dist/umd/node-adapter.js';

export function endpointOf(port: Worker | MessagePort): Endpoint {
  // The module is the function itself, though its types declare a default export.
  return (adapter as unknown as (port: Worker | MessagePort) => Endpoint)(port);
}
