/** The page's copy of the labels. An edit shows at once, and is held in the browser until the server has saved it. */
import { applyEdit, type Edit, inverseOf } from '../edits.js';
import type { Labels } from '../intervals.js';
import type { Status } from '../protocol.js';
import { toast } from './dom.js';
import type { Memory } from './memory.js';

const POLL_MS = 1000;
/** While a suggestion is awaited. */
const EAGER_POLL_MS = 80;

export class Store {
  labels: Labels;
  /** Why the server cannot be reached, or cannot save. */
  trouble?: string;
  onChange = (): void => {};
  private saved: Labels;
  private readonly unsaved: Edit[];
  private readonly history: Record<'undo' | 'redo', Edit[]> = { undo: [], redo: [] };
  private wake = (): void => {};

  constructor(
    public status: Status,
    private readonly memory: Memory,
  ) {
    this.labels = this.saved = status.labels!;
    this.unsaved = memory.takeUnsaved();
    if (this.unsaved.length > 0) toast('Changes that had not been saved were recovered.');
    this.replay();
    void this.run();
  }

  get isSaved(): boolean {
    return this.unsaved.length === 0;
  }

  /** Whether the server's suggestion takes every edit into account. */
  get isGuided(): boolean {
    return this.isSaved && this.status.guidance.next?.revision === this.status.revision;
  }

  can(step: 'undo' | 'redo'): boolean {
    return this.history[step].length > 0;
  }

  edit(edit: Edit): boolean {
    if (edit.length === 0 || !this.enqueue(edit)) return false;
    this.history.undo.push(inverseOf(edit));
    this.history.redo.length = 0;
    return true;
  }

  /** Gives the edit that it made. */
  step(step: 'undo' | 'redo'): Edit | undefined {
    const edit = this.history[step].at(-1);
    if (!edit) return undefined;
    const isDone = this.enqueue(edit);
    if (isDone || !this.isBlocked) this.history[step].pop();
    if (isDone) this.history[step === 'undo' ? 'redo' : 'undo'].push(inverseOf(edit));
    return isDone ? edit : undefined;
  }

  async train(): Promise<void> {
    while (!this.isSaved && !this.trouble)
      await new Promise((resume) => setTimeout(resume, EAGER_POLL_MS));
    const response = await fetch('train', { method: 'POST' });
    if (!response.ok) throw new Error(await response.text());
    this.wake();
  }

  private get isBlocked(): boolean {
    return (this.trouble ?? this.status.problem) !== undefined;
  }

  private enqueue(edit: Edit): boolean {
    const labels = !this.isBlocked && applyEdit(this.labels, edit);
    if (!labels) {
      toast(
        this.isBlocked
          ? 'Nothing can be changed until saving works again.'
          : 'These labels have since been changed elsewhere.',
      );
      return false;
    }
    this.labels = labels;
    this.unsaved.push(edit);
    this.memory.holdUnsaved(this.unsaved);
    this.wake();
    this.onChange();
    return true;
  }

  private replay(): void {
    this.labels = this.unsaved.reduce(
      (labels, edit) => applyEdit(labels, edit) ?? labels,
      this.saved,
    );
  }

  /** One request at a time, so that edits and answers stay in order. */
  private async run(): Promise<never> {
    for (;;) {
      await this.exchange().catch(() => {
        this.trouble =
          'The server has stopped. Start imukit label again, and open the address that it prints.';
      });
      this.onChange();
      if (!this.isSaved && !this.trouble) continue;
      const isEager = !this.isGuided && !this.trouble && !this.status.guidance.error;
      await new Promise<void>((resume) => {
        this.wake = resume;
        setTimeout(resume, isEager ? EAGER_POLL_MS : POLL_MS);
      });
    }
  }

  private async exchange(): Promise<void> {
    const edit = this.unsaved.at(0);
    const query = `?known=${this.status.revision}`;
    const response = await (edit
      ? fetch(`edit${query}`, { method: 'POST', body: JSON.stringify(edit) })
      : fetch(`status${query}`));
    const text = await response.text();
    // Such an edit can never be saved. After any other failure it is tried again.
    const isRefused = [400, 409, 413].includes(response.status);
    this.trouble = response.ok || isRefused ? undefined : text;
    if (this.trouble) return;
    if (edit) this.unsaved.shift();
    if (edit) this.memory.holdUnsaved(this.unsaved);
    if (isRefused) toast(text);
    else this.accept(JSON.parse(text) as Status, edit ? 1 : 0);
    this.replay();
  }

  private accept(status: Status, ownEdits: number): void {
    const known = this.status.revision;
    if (status.outsideRevision > known)
      toast('The file was changed by another program, and has been read again.');
    else if (status.revision > known + ownEdits) toast('The labels were changed in another tab.');
    [this.status, this.saved] = [status, status.labels ?? this.saved];
  }
}
