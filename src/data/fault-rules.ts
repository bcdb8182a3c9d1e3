/** What makes one sensor's three axes stuck, clipped or unworn, judged from blocks of about a second. */
import type { Channel, Sensor, Triad } from '../signal/channels.js';
import { RADIANS_PER_DEGREE, STANDARD_GRAVITY } from './units.js';

export type FaultKind = 'stuck' | 'clipped' | 'unworn';

export interface Block {
  /** `[row, channel]`. */
  readonly samples: Float32Array;
  readonly width: number;
  readonly start: number;
  readonly end: number;
}

/** A working sensor's noise changes its reading sooner than this. */
const STUCK_SECONDS = 5;
/** Acceleration that varies by this many m/s² shows on every axis of every sensor of the device. */
const MOVING_DEVIATION = 0.5;
/** People who sit or sleep shift more often than this. */
const UNWORN_SECONDS = 30 * 60;
/** In g: the deviation of a resting sensor's two quieter axes, and how far its means may wander. */
const [RESTING_DEVIATION, RESTING_DRIFT] = [0.02, 0.05];
/** Stillness that is stuck for this share of its length is a sensor asleep, whether worn or not. */
const MOSTLY = 0.9;
/** A peak touches its height once or twice. This many samples at one extreme have been cut off. */
const CLIPPED_ROWS = 3;
/** Clipping that resumes within this is the same stretch. */
const CLIPPED_PAUSE_SECONDS = 3;
/** The ranges that sensors are set to, and how far from one calibration can put the limit. */
const ACC_RANGES = [2, 4, 6, 8, 16, 32].map((g) => g * STANDARD_GRAVITY);
const GYRO_RANGES = [125, 250, 500, 1000, 2000, 4000].map((dps) => dps * RADIANS_PER_DEGREE);
const RANGE_TOLERANCE = 0.03;

interface Span {
  start: number;
  end: number;
}

class Axis {
  /** Of the latest block. */
  min = NaN;
  max = NaN;
  mean = NaN;
  deviation = NaN;
  /** The value that it held throughout the block before, or NaN. */
  held = NaN;
  /** Its mean when it came to rest. */
  resting = NaN;
  /** Upward and downward: the furthest that it has gone, and whether it has stayed there before. */
  readonly extremes = [1, -1].map((sign) => ({ sign, size: 0, stayed: false }));

  constructor(readonly column: number) {}

  measure({ samples, width }: Block): void {
    const first = samples[this.column];
    let min = first;
    let max = first;
    let sum = 0;
    let squares = 0;
    for (let at = this.column; at < samples.length; at += width) {
      const value = samples[at];
      if (value < min) min = value;
      if (value > max) max = value;
      sum += value - first;
      squares += (value - first) * (value - first);
    }
    const rows = samples.length / width;
    this.held = this.min === this.max ? this.min : NaN;
    this.min = min;
    this.max = max;
    this.mean = first + sum / rows;
    this.deviation = Math.sqrt(Math.max(0, squares / rows - (sum / rows) ** 2));
  }

  /** How many of the block's samples have this value, and how many times it stays for `CLIPPED_ROWS`. */
  visits({ samples, width }: Block, value: number): [rows: number, stays: number] {
    let [rows, stays, run] = [0, 0, 0];
    for (let at = this.column; at < samples.length; at += width) {
      run = samples[at] === value ? run + 1 : 0;
      if (run > 0) rows++;
      if (run === CLIPPED_ROWS) stays++;
    }
    return [rows, stays];
  }
}

export class TriadWatch {
  readonly device: number;
  /** Whether the latest block shows that the device is being moved. */
  moves = false;
  private readonly axes: Axis[];
  /** `seconds` counts the blocks that a coarse sensor at rest could not have given. */
  private stuck?: Span & { seconds: number };
  private clipped?: Span;
  /** What was stuck within it waits to be reported, since lying unworn may explain it. */
  private still?: Span & { stuck: Span[] };

  constructor(
    private readonly channel: Channel,
    { columns, device }: Triad,
    private readonly report: (kind: FaultKind, start: number, end: number) => void,
  ) {
    this.device = device;
    this.axes = columns.map((column) => new Axis(column));
  }

  measure(block: Block): void {
    for (const axis of this.axes) axis.measure(block);
    const varies = this.axes.some(({ deviation }) => deviation > MOVING_DEVIATION);
    this.moves = varies && this.channel.sensor !== 'gyro';
  }

  /** `ranges` are those that the device states, if it does. */
  judge(block: Block, deviceMoves: boolean, ranges?: Partial<Record<Sensor, number>>): void {
    this.judgeStuck(block, deviceMoves);
    if (this.channel.sensor === 'acc') this.judgeStill(block);
    let clipped = false;
    for (const axis of this.axes)
      clipped = this.isClipped(axis, block, ranges?.[this.channel.sensor]) || clipped;
    if (this.clipped && block.start - this.clipped.end > CLIPPED_PAUSE_SECONDS) this.endClipped();
    if (clipped) this.clipped = { start: this.clipped?.start ?? block.start, end: block.end };
  }

  /** Ends every stretch, as a gap does. */
  close(): void {
    this.endStuck();
    this.endStill();
    this.endClipped();
  }

  /** Another recording begins, perhaps of another device. */
  forget(): void {
    this.axes.forEach(({ column }, i) => (this.axes[i] = new Axis(column)));
  }

  private judgeStuck({ start, end }: Block, deviceMoves: boolean): void {
    const flat = this.axes.filter(({ min, max }) => min === max);
    if (!flat.some(({ min, held }) => min === held)) this.endStuck();
    if (flat.length === 0) return;
    const stuck = (this.stuck ??= { start, end, seconds: 0 });
    stuck.end = end;
    // Only gravity is never 0. Other sensors may round rest to exactly that.
    const frozen =
      flat.length === 3 && (this.channel.sensor === 'acc' || flat.some(({ min }) => min !== 0));
    if (frozen || deviceMoves) stuck.seconds += end - start;
  }

  private judgeStill({ start, end }: Block): void {
    const { axes } = this;
    const gravity = Math.hypot(axes[0].mean, axes[1].mean, axes[2].mean);
    const quiet = axes.filter(({ deviation }) => deviation < RESTING_DEVIATION * gravity);
    const rests = quiet.length >= 2 && !this.moves;
    const stays = axes.every((one) => Math.abs(one.mean - one.resting) < RESTING_DRIFT * gravity);
    if (!rests || !stays) this.endStill();
    if (!rests) return;
    if (!this.still) for (const axis of axes) axis.resting = axis.mean;
    (this.still ??= { start, end, stuck: [] }).end = end;
  }

  private isClipped(axis: Axis, block: Block, range?: number): boolean {
    const { sensor, unit } = this.channel;
    const limits = range ? [range] : !unit ? [] : sensor === 'gyro' ? GYRO_RANGES : ACC_RANGES;
    let clipped = false;
    for (const extreme of axis.extremes) {
      const value = extreme.sign > 0 ? axis.max : axis.min;
      const size = extreme.sign * value;
      if (size > extreme.size) [extreme.size, extreme.stayed] = [size, false];
      if (size < (1 - RANGE_TOLERANCE) * Math.max(extreme.size, limits[0] ?? 0)) continue;
      const atLimit = limits.some((limit) => Math.abs(size / limit - 1) <= RANGE_TOLERANCE);
      // At any other level it must swing there and stay twice, which a sensor at rest does not.
      const swings = size === extreme.size && axis.max - axis.min > size / 2;
      if (!atLimit && !swings) continue;
      const [rows, stays] = axis.visits(block, value);
      const staysAgain = swings && stays >= (extreme.stayed ? 1 : 2);
      clipped ||=
        staysAgain || (atLimit && rows >= CLIPPED_ROWS) || size >= 0.99 * (range ?? Infinity);
      extreme.stayed ||= swings && stays > 0;
    }
    return clipped;
  }

  private endStuck(): void {
    const { stuck, still } = this;
    this.stuck = undefined;
    // Block lengths add up with rounding.
    if (!stuck || stuck.seconds < STUCK_SECONDS - 0.01) return;
    if (still && stuck.start >= still.start) still.stuck.push(stuck);
    else this.report('stuck', stuck.start, stuck.end);
  }

  private endStill(): void {
    const { still } = this;
    this.still = undefined;
    if (!still) return;
    const seconds = still.end - still.start;
    const stuck = still.stuck.reduce((sum, { start, end }) => sum + end - start, 0);
    if (seconds >= UNWORN_SECONDS && stuck < MOSTLY * seconds)
      this.report('unworn', still.start, still.end);
    else for (const { start, end } of still.stuck) this.report('stuck', start, end);
  }

  private endClipped(): void {
    if (this.clipped) this.report('clipped', this.clipped.start, this.clipped.end);
    this.clipped = undefined;
  }
}
