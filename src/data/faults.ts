/**
 * Finds the stretches in which a sensor is stuck, clipped or not being worn, a second at a time and
 * in constant memory. It changes no sample: the stretches are for the user to judge.
 */
import { type Channel, triadsOf } from '../signal/channels.js';
import { gapSeconds } from '../signal/rate.js';
import type { Chunk, RecordingInfo } from './dataset.js';
import { type FaultKind, TriadWatch } from './fault-rules.js';
import type { Notice } from './notices.js';
import { counted, rounded } from './words.js';

export interface Fault {
  kind: FaultKind;
  recording: string;
  /** With its position, if it has one: `wrist_acc`. */
  sensor: string;
  /** Seconds from the recording's start, to about a second. */
  start: number;
  end: number;
}

/** Of each kind, this many are listed. The notices count them all. */
const MOST_LISTED = 200;
const LEAST_BLOCK_ROWS = 8;

const WORDS: Record<FaultKind, [what: string, advice: string]> = {
  stuck: ['is stuck at one value', 'the sensor froze or slept, so that is not true motion'],
  clipped: ['is clipped at the end of its range', 'record with a wider range if the peaks matter'],
  unworn: ['seems unworn', 'it lay stiller than a person does'],
};

function duration(seconds: number): string {
  if (seconds < 1000) return `${rounded(seconds)} s`;
  return seconds < 7200 ? `${rounded(seconds / 60)} min` : `${rounded(seconds / 3600)} h`;
}

interface Total {
  first: Fault;
  count: number;
  seconds: number;
  files: Set<string>;
}

function noticeOf({ first, count, seconds, files }: Total): Notice {
  const { kind, recording, sensor, start } = first;
  const [what, advice] = WORDS[kind];
  const others = files.size > 1 ? ` and ${counted(files.size - 1, 'other file')}` : '';
  const where = count > 1 ? `in ${counted(count, 'place')}, the first at` : 'from';
  const text = `${sensor} ${what} for ${duration(seconds)}, ${where} ${duration(start)}; ${advice}`;
  return { level: 'warning', kind, message: `${recording}${others}: ${text}`, count };
}

export class FaultFinder {
  /** Those that have ended so far. */
  readonly faults: Fault[] = [];
  private readonly listed = { stuck: 0, clipped: 0, unworn: 0 };
  /** By kind and sensor. */
  private readonly totals = new Map<string, Total>();
  private readonly watches: TriadWatch[];
  private readonly width: number;
  private recording?: RecordingInfo;
  private rateHz = NaN;
  /** The second under way: its samples, how many of them have come, and their first and last times. */
  private block = new Float32Array(0);
  private filled = 0;
  private start = NaN;
  private lastTime = NaN;

  constructor(channels: readonly Channel[]) {
    this.width = channels.length;
    this.watches = triadsOf(channels).flatMap((triad) => {
      const channel = channels[triad.columns[0]];
      if (!['acc', 'linacc', 'gyro'].includes(channel.sensor)) return [];
      const sensor = channel.name.replace(/_x$/, '');
      return new TriadWatch(channel, triad, (kind, start, end) =>
        this.add({ kind, recording: this.recording!.name, sensor, start, end }),
      );
    });
  }

  /** A warning for each kind and sensor. */
  get notices(): Notice[] {
    return [...this.totals.values()].map(noticeOf);
  }

  push({ recording, rateHz, times, samples }: Chunk): void {
    const { width } = this;
    if (recording !== this.recording) this.end();
    if (rateHz !== this.rateHz) {
      this.judge();
      this.rateHz = rateHz;
      this.block = new Float32Array(Math.max(LEAST_BLOCK_ROWS, Math.round(rateHz)) * width);
    }
    this.recording = recording;
    const gap = gapSeconds(rateHz);
    for (let from = 0, to; from < times.length; from = to) {
      if (times[from] - this.lastTime > gap) this.interrupt();
      if (this.filled === 0) this.start = times[from];
      const most = Math.min(times.length, from + (this.block.length - this.filled) / width);
      for (to = from + 1; to < most && times[to] - times[to - 1] <= gap;) to++;
      this.block.set(samples.subarray(from * width, to * width), this.filled);
      this.filled += (to - from) * width;
      this.lastTime = times[to - 1];
      if (this.filled === this.block.length) this.judge();
    }
  }

  /** Ends the recording under way. Call it after the last chunk. */
  end(): void {
    this.interrupt();
    this.lastTime = NaN;
    for (const watch of this.watches) watch.forget();
  }

  private interrupt(): void {
    this.judge();
    for (const watch of this.watches) watch.close();
  }

  private judge(): void {
    const { watches, width, filled } = this;
    this.filled = 0;
    if (filled < LEAST_BLOCK_ROWS * width) return;
    const end = this.lastTime + 1 / this.rateHz;
    const block = { samples: this.block.subarray(0, filled), width, start: this.start, end };
    for (const watch of watches) watch.measure(block);
    for (const watch of watches) {
      const moves = watches.some((other) => other.device === watch.device && other.moves);
      watch.judge(block, moves, this.recording!.device?.range);
    }
  }

  private add(fault: Fault): void {
    const { kind, sensor, start, end } = fault;
    const toMilliseconds = (seconds: number): number => Math.round(1000 * seconds) / 1000;
    if (this.listed[kind]++ < MOST_LISTED)
      this.faults.push({ ...fault, start: toMilliseconds(start), end: toMilliseconds(end) });
    const topic = `${kind} ${sensor}`;
    const total = this.totals.get(topic) ?? {
      first: fault,
      count: 0,
      seconds: 0,
      files: new Set(),
    };
    total.files.add(fault.recording);
    total.count++;
    total.seconds += end - start;
    this.totals.set(topic, total);
  }
}
