/** Keeps the guide's thread up to date with the labels, and holds its latest answers. */
import { Worker } from 'node:worker_threads';
import { type Remote, wrap } from 'comlink';
import { endpointOf } from '../../loader/endpoint.node.js';
import type { Guide } from '../guide/guide.js';
import type { Stretch } from '../intervals.js';
import type { Project } from '../project.js';
import type { Guidance, Predictions } from '../protocol.js';

export class Advisor {
  guidance: Guidance = {};
  private readonly worker: Worker;
  private readonly guide: Remote<Guide>;
  private asked = -1;
  private busy = false;

  constructor(
    private readonly project: Project,
    seed: number,
  ) {
    const workerData = { catalogue: project.catalogue, seed };
    this.worker = new Worker(new URL('../guide/worker.js', import.meta.url), { workerData });
    this.worker.on('error', this.fail);
    this.guide = wrap<Guide>(endpointOf(this.worker));
    this.update();
  }

  /** Call it whenever the labels may have changed. Of several changes, only the last is learnt. */
  update(): void {
    const { revision, sheet } = this.project.file;
    if (this.busy || revision === this.asked) return;
    [this.busy, this.asked] = [true, revision];
    void (async () => {
      await this.guide.learn(sheet.labels);
      const [suggestion] = await this.guide.suggest(1);
      this.guidance = { assessment: this.guidance.assessment, next: { revision, suggestion } };
    })()
      .finally(() => {
        this.busy = false;
        this.update();
      })
      .then(async () => {
        const assessment = this.asked === revision && (await this.guide.assess());
        if (assessment)
          this.guidance = { ...this.guidance, assessment: { ...assessment, revision } };
      })
      .catch(this.fail);
  }

  /** Nothing until the guide has started, so that no request waits for that. */
  async predict(stretch: Stretch): Promise<Predictions> {
    const { next, error } = this.guidance;
    return next && !error ? this.guide.predict(stretch) : { intervals: [], coarse: false };
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }

  private readonly fail = ({ message }: Error): void => {
    this.guidance = { error: message };
  };
}
