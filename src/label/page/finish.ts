/** The button that trains on the labels and opens the report. */
import { byId, setText, toast } from './dom.js';
import type { State } from './state.js';

export class Finish {
  private awaited = false;
  private lastFolder?: string;

  constructor(private readonly state: State) {}

  async train(): Promise<void> {
    try {
      await this.state.store.train();
      this.awaited = true;
    } catch (error) {
      toast((error as Error).message);
    }
  }

  update(): void {
    const { training } = this.state.store.status;
    const isRunning = training.state === 'running';
    byId<HTMLButtonElement>('train').disabled = isRunning;
    setText('train-text', isRunning ? `Training ${Math.round(100 * training.share)}%` : 'Train');
    byId('open-report').hidden = training.state !== 'done';
    if (training.state !== 'done' || training.folder === this.lastFolder) return;
    this.lastFolder = training.folder;
    if (this.awaited) this.openReport();
    this.awaited = false;
  }

  /** In a dialog, since a browser would block a new tab that opens long after the click. */
  openReport(): void {
    const { training } = this.state.store.status;
    if (training.state !== 'done') return toast('Press T to train first.');
    setText('report-folder', training.folder);
    byId<HTMLIFrameElement>('report-frame').src = 'report';
    byId<HTMLDialogElement>('report').showModal();
  }
}
