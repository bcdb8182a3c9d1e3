// Runs training jobs side by side, one process a core, and keeps each result so that a stopped run goes on.
import { fork } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { writeFileAtomic } from '../../dist/io/atomic.js';

export function createPool(cache) {
  mkdirSync(cache, { recursive: true });
  const children = Array.from({ length: availableParallelism() }, () => {
    const child = fork(new URL('./worker.js', import.meta.url));
    return child.on('exit', (status) => status && process.exit(status));
  });
  const [idle, waiting, started] = [[...children], [], new Map()];

  async function execute(job) {
    const child = idle.pop() ?? (await new Promise((resolve) => waiting.push(resolve)));
    const result = await new Promise((resolve) => child.once('message', resolve).send(job));
    if (waiting.length > 0) waiting.shift()(child);
    else idle.push(child);
    return result;
  }

  /** Each distinct job runs once. `make` gets the start of the job's file names. */
  function once(identity, make) {
    const stem = join(
      cache,
      createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 16),
    );
    const obtain = async () => {
      if (!existsSync(`${stem}.json`)) {
        await writeFileAtomic(`${stem}.json`, JSON.stringify(await make(stem)));
        process.stderr.write('.');
      }
      return { ...JSON.parse(readFileSync(`${stem}.json`, 'utf8')), stem };
    };
    if (!started.has(stem)) started.set(stem, obtain());
    return started.get(stem);
  }

  const pretrain = (path, options) =>
    once([basename(path), 'pretrain', options], (stem) =>
      execute({ path, options, encoderOut: `${stem}.safetensors` }),
    );

  return {
    pretrain,
    /** `encoder` holds the options of a pre-training run to start from. */
    train: (path, { encoder, ...options }) =>
      once([basename(path), options, encoder], async () => {
        if (!encoder) return execute({ path, options });
        const { stem, seconds } = await pretrain(path, encoder);
        const result = await execute({ path, options, encoderIn: `${stem}.safetensors` });
        return { ...result, seconds: result.seconds + seconds };
      }),
    close: () => children.forEach((child) => child.kill()),
  };
}
