/** Fetches the signals and the model's guesses for the view and a margin, so that moving needs no wait. */
import { firstWhere, lengthOf, type Stretch } from '../intervals.js';
import type { Predictions } from '../protocol.js';
import type { State } from './state.js';

/** A time for each point, and then each channel's values. */
export type Columns = [number[], ...(number | null)[][]];

const OUTLINE_BINS = 1200;
const RETRY_MS = 1000;

/** Keeps one answer for the surroundings of the view, with one request under way at a time. */
class Feed<Answer> {
  latest?: { stretch: Stretch; version: unknown; answer: Answer };
  private busy = false;

  /** `margin` is in lengths of the view, on each side. */
  constructor(
    private readonly state: State,
    private readonly margin: number,
    private readonly load: (query: string) => Promise<Answer>,
  ) {}

  get answer(): Answer | undefined {
    return this.latest?.stretch.recording === this.state.recording ? this.latest.answer : undefined;
  }

  follow(version?: unknown): void {
    const { recording, goal, summary } = this.state;
    const reach = this.margin * lengthOf(goal);
    const [start, end] = [
      Math.max(0, goal.start - reach),
      Math.min(summary.seconds, goal.end + reach),
    ];
    const had = this.answer && this.latest!.version === version && this.latest!.stretch;
    const covers = had && had.start <= goal.start && had.end >= Math.min(goal.end, end);
    if (this.busy || end <= start || (covers && lengthOf(had) < 1.5 * (end - start))) return;
    this.busy = true;
    const resume = (): void => {
      this.busy = false;
      this.state.onChange();
    };
    this.load(`recording=${recording}&start=${start}&end=${end}`).then(
      (answer) => {
        this.latest = { stretch: { recording, start, end }, version, answer };
        resume();
      },
      () => setTimeout(resume, RETRY_MS),
    );
  }
}

async function get(address: string): Promise<Response> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

async function loadColumns(query: string, bins: number, channels: number): Promise<Columns> {
  const points = new Float64Array(await (await get(`trace?${query}&bins=${bins}`)).arrayBuffer());
  const width = channels + 1;
  return Array.from({ length: width }, (_, column) =>
    Array.from({ length: points.length / width }, (_, point) => {
      const value = points[point * width + column];
      return Number.isFinite(value) ? value : null;
    }),
  ) as Columns;
}

export class Feeds {
  /** The whole recording, coarsely. */
  readonly outline: Feed<Columns>;
  private readonly detail: Feed<Columns>;
  private readonly guesses: Feed<Predictions>;
  private joined?: { parts: unknown[]; columns: Columns };

  constructor(private readonly state: State) {
    const { length } = state.setup.channels;
    this.outline = new Feed(state, Infinity, (query) => loadColumns(query, OUTLINE_BINS, length));
    this.detail = new Feed(state, 0.5, (query) => loadColumns(query, 2 * innerWidth, length));
    this.guesses = new Feed(state, 0.25, async (query) => {
      return (await (await get(`predictions?${query}`)).json()) as Predictions;
    });
  }

  follow(): void {
    const { state } = this;
    const { next } = state.store.status.guidance;
    this.outline.follow();
    this.detail.follow();
    if (next) this.guesses.follow(next.revision);
    state.predictions = this.guesses.answer ?? state.predictions;
  }

  /** The detail, with the outline on each side of it. */
  get columns(): Columns | undefined {
    const [outline, detail] = [this.outline.answer, this.detail.answer];
    if (!outline || !detail?.[0].length) return detail ?? outline;
    if (this.joined?.parts[0] !== outline || this.joined.parts[1] !== detail) {
      const [times] = outline;
      const from = firstWhere(times.length, (at) => times[at] >= detail[0][0]);
      const to = firstWhere(times.length, (at) => times[at] > detail[0].at(-1)!);
      const columns = outline.map((all, at) =>
        all.slice(0, from).concat(detail[at], all.slice(to)),
      );
      this.joined = { parts: [outline, detail], columns: columns as Columns };
    }
    return this.joined.columns;
  }
}
