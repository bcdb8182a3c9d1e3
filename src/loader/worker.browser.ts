/** The entry of a loader's worker in a browser. */
import { expose } from 'comlink';
import { LoaderService } from './service.js';

// A browser tells nobody when a worker closes itself, so its calls would wait for ever.
globalThis.close = () => reportError(new Error('it closed itself'));

expose(new LoaderService());
