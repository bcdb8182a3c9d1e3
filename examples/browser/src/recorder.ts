/** Records takes from the sensors, behind a full-screen countdown. */
import { element } from './dom.js';
import { commonChannels, pick, sliceRows, triad, type Chunk } from './signal.js';

// Time to put the phone where it belongs, so that the tap is not part of the movement.
const COUNTDOWN_SECONDS = 3;
const SECONDS_BETWEEN_CUES = 1.5;

/** What one press of Record gives. */
interface Plan {
  takes: number;
  seconds: number;
}

const ACTIVITY: Plan = { takes: 1, seconds: 10 };
const GESTURE: Plan = { takes: 5, seconds: 2.5 };

/** A gesture begins and ends where it reaches this share of its largest swing, with this much to spare. */
const MOVING_SHARE = 0.2;
const MARGIN_SECONDS = 0.15;

const RECORDED = [...triad('acc'), ...triad('gyro')];

function join(chunks: readonly Chunk[]): Chunk {
  const channels = commonChannels(chunks).filter((name) => RECORDED.includes(name));
  return {
    channels,
    samples: Float32Array.from(chunks.flatMap((chunk) => [...pick(chunk, channels).samples])),
    times: Float64Array.from(chunks.flatMap((chunk) => [...chunk.times])),
  };
}

/** A gesture without the stillness before and after it, so that it is as long as it was made. */
function trimmed(take: Chunk): Chunk {
  const { samples, times } = pick(take, triad('acc'));
  const last = times.length - 1;
  const distance = (row: number, from: number): number =>
    Math.hypot(...[0, 1, 2].map((axis) => samples[3 * row + axis] - samples[3 * from + axis]));
  /** Which rows differ clearly from the pose at one end. */
  const moved = (from: number): boolean[] => {
    const distances = Array.from(times, (_, row) => distance(row, from));
    const least = MOVING_SHARE * Math.max(...distances);
    return distances.map((one) => one >= least);
  };
  const [first, final] = [moved(0).indexOf(true), moved(last).lastIndexOf(true)];
  const start = times[Math.min(first, final)] - MARGIN_SECONDS;
  const end = times[Math.max(first, final)] + MARGIN_SECONDS;
  return sliceRows(
    take,
    times.findIndex((time) => time >= start),
    times.findLastIndex((time) => time <= end) + 1,
  );
}

interface Session {
  name: string;
  plan: Plan;
  /** When the take under way starts, or will. */
  start?: number;
  chunks: Chunk[];
  takes: Chunk[];
  finish(takes: Chunk[]): void;
}

/** It runs on the samples' clock, so a take is never short of data. */
export class Recorder {
  private open?: Session;

  constructor() {
    element('#take-cancel').onclick = () => this.cancel();
  }

  /** If cancelled, it gives the takes that were finished. */
  async record(name: string, isGesture: boolean): Promise<Chunk[]> {
    this.cancel();
    const plan = isGesture ? GESTURE : ACTIVITY;
    const takes = new Promise<Chunk[]>(
      (finish) => (this.open = { name, plan, chunks: [], takes: [], finish }),
    );
    this.show(-COUNTDOWN_SECONDS);
    element('#take-cancel').focus();
    // A screen that sleeps stops the sensors.
    const awake = navigator.wakeLock?.request('screen').catch(() => undefined);
    return takes.finally(() => void awake?.then((lock) => lock?.release()));
  }

  cancel(): void {
    this.open?.finish(this.open.takes);
    this.open = undefined;
    element('#take').hidden = true;
  }

  take(chunk: Chunk): void {
    const { open } = this;
    if (!open) return;
    const now = chunk.times[chunk.times.length - 1];
    open.start ??= chunk.times[0] + COUNTDOWN_SECONDS;
    const elapsed = now - open.start;
    if (elapsed >= 0 && open.chunks.push(chunk) === 1) navigator.vibrate?.(50);
    if (elapsed < open.plan.seconds) return this.show(elapsed);
    const take = join(open.chunks.splice(0));
    open.start = now + SECONDS_BETWEEN_CUES;
    if (open.takes.push(open.plan === GESTURE ? trimmed(take) : take) < open.plan.takes) return;
    navigator.vibrate?.(200);
    this.cancel();
  }

  private show(elapsed: number): void {
    const { name, plan, takes } = this.open!;
    const recording = elapsed >= 0;
    const number = plan.takes > 1 ? `, ${takes.length + 1} of ${plan.takes}` : '';
    element('#take').hidden = false;
    element('#take').classList.toggle('recording', recording);
    element('#take-title').textContent =
      `${recording ? 'Recording' : 'Get ready'}: ${name}${number}`;
    element('#take-count').textContent =
      recording && plan === GESTURE
        ? 'Go'
        : String(Math.ceil((recording ? plan.seconds : 0) - elapsed));
  }
}
