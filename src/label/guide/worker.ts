/** The thread of the guide, so that fitting never holds up a save or a view. */
import { parentPort, workerData } from 'node:worker_threads';
import { expose } from 'comlink';
import { endpointOf } from '../../loader/endpoint.node.js';
import type { Catalogue } from '../recordings/catalogue.js';
import { Guide } from './guide.js';

const { catalogue, seed } = workerData as { catalogue: Catalogue; seed: number };
expose(new Guide(catalogue, seed), endpointOf(parentPort!));
