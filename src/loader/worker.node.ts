/** The entry of a loader's worker in Node. */
import { parentPort } from 'node:worker_threads';
import { expose } from 'comlink';
import { endpointOf } from './endpoint.node.js';
import { LoaderService } from './service.js';

expose(new LoaderService(), endpointOf(parentPort!));
