import { serve, type ThreadSetup } from './job.js';

self.onmessage = ({ data }: MessageEvent<ThreadSetup>) => {
  serve(data, () => self.postMessage('ready'));
  self.close();
};
