/** What the browser keeps for one file of labels: edits on their way to disk, and small conveniences. */
import type { Edit } from '../edits.js';

interface Kept {
  /** In the order of their keys, which must not shift under the user's fingers. */
  classes: readonly string[];
  /** The estimate so far: seconds labelled, and macro F1. */
  history: readonly (readonly [number, number])[];
  /** By a video's name: its recording, and the time there at which the video starts. */
  videos: readonly { name: string; recording: number; offset: number }[];
}

const VERSION = 1;

export class Memory {
  private readonly prefix: string;
  private readonly tab = crypto.randomUUID();
  private readonly kept: Kept;

  constructor(identity: string) {
    this.prefix = `imukit-label/${VERSION}/${identity}/`;
    this.kept = { classes: [], history: [], videos: [], ...this.read<Kept>('kept') };
  }

  get<Name extends keyof Kept>(name: Name): Kept[Name] {
    return this.kept[name];
  }

  set<Name extends keyof Kept>(name: Name, value: Kept[Name]): void {
    this.kept[name] = value;
    this.write('kept', { ...this.read<Kept>('kept'), [name]: value });
  }

  holdUnsaved(edits: readonly Edit[]): void {
    this.write(`unsaved/${this.tab}`, edits.length > 0 ? edits : undefined);
  }

  /** Takes over the edits that other tabs could not save. */
  takeUnsaved(): Edit[] {
    const names = (this.attempt(() => Object.keys(localStorage)) ?? [])
      .filter((key) => key.startsWith(`${this.prefix}unsaved/`))
      .map((key) => key.slice(this.prefix.length));
    const edits = names.flatMap((name) => this.read<Edit[]>(name) ?? []);
    this.holdUnsaved(edits);
    for (const name of names) this.write(name, undefined);
    return edits;
  }

  private read<Value>(name: string): Value | undefined {
    return this.attempt(() => JSON.parse(localStorage.getItem(this.prefix + name) ?? '') as Value);
  }

  private write(name: string, value: unknown): void {
    this.attempt(() =>
      value === undefined
        ? localStorage.removeItem(this.prefix + name)
        : localStorage.setItem(this.prefix + name, JSON.stringify(value)),
    );
  }

  /** Storage may be switched off or full. The page works without it. */
  private attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch {
      return undefined;
    }
  }
}
