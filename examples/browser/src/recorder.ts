/** Records one take from the sensors, behind a full-screen countdown. */
import { element } from './dom.js';
import { commonChannels, pick, triad, type Chunk } from './signal.js';

// Time to put the phone where it belongs, so that the tap is not part of the movement.
const COUNTDOWN_SECONDS = 3;
const TAKE_SECONDS = 10;

const RECORDED = [...triad('acc'), ...triad('gyro')];

function join(chunks: readonly Chunk[]): Chunk {
  const channels = commonChannels(chunks).filter((name) => RECORDED.includes(name));
  return {
    channels,
    samples: Float32Array.from(chunks.flatMap((chunk) => [...pick(chunk, channels).samples])),
    times: Float64Array.from(chunks.flatMap((chunk) => [...chunk.times])),
  };
}

/** It runs on the samples' clock, so a take is never short of data. */
export class Recorder {
  private open?: { name: string; start?: number; chunks: Chunk[]; finish(take?: Chunk): void };

  constructor() {
    element('#take-cancel').onclick = () => this.cancel();
  }

  /** Gives nothing if cancelled. */
  async record(name: string): Promise<Chunk | undefined> {
    this.cancel();
    const take = new Promise<Chunk | undefined>(
      (finish) => (this.open = { name, chunks: [], finish }),
    );
    this.show(-COUNTDOWN_SECONDS);
    element('#take-cancel').focus();
    // A screen that sleeps stops the sensors.
    const awake = navigator.wakeLock?.request('screen').catch(() => undefined);
    return take.finally(() => void awake?.then((lock) => lock?.release()));
  }

  cancel(): void {
    this.close();
  }

  take(chunk: Chunk): void {
    const { open } = this;
    if (!open) return;
    open.start ??= chunk.times[0] + COUNTDOWN_SECONDS;
    const elapsed = chunk.times[chunk.times.length - 1] - open.start;
    if (elapsed >= 0) open.chunks.push(chunk);
    if (elapsed < TAKE_SECONDS) return this.show(elapsed);
    navigator.vibrate?.(200);
    this.close(join(open.chunks));
  }

  private close(take?: Chunk): void {
    this.open?.finish(take);
    this.open = undefined;
    element('#take').hidden = true;
  }

  private show(elapsed: number): void {
    const recording = elapsed >= 0;
    element('#take').hidden = false;
    element('#take').classList.toggle('recording', recording);
    element('#take-title').textContent =
      `${recording ? 'Recording' : 'Get ready'}: ${this.open!.name}`;
    element('#take-count').textContent = String(
      Math.ceil((recording ? TAKE_SECONDS : 0) - elapsed),
    );
  }
}
