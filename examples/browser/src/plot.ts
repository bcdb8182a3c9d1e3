/** The scrolling picture: a panel for each sensor, over a strip coloured by the predictions. */
import type { Chunk } from './signal.js';

const SPAN_SECONDS = 8;
const STRIP_HEIGHT = 10;
const TITLE_HEIGHT = 24;
const AXES = { x: '#e8590c', y: '#2f9e44', z: '#4c6ef5' };

/** `least` keeps a device at rest from filling its panel with noise. */
const PANELS = [
  { sensor: 'acc', title: 'Acceleration, m/s²', least: 12 },
  { sensor: 'gyro', title: 'Rotation, rad/s', least: 2 },
];

export class Plot {
  private channels: readonly string[] = [];
  private rows: { time: number; values: Float32Array }[] = [];
  private marks: { time: number; colour: string }[] = [];
  private frame = 0;

  constructor(private readonly canvas: HTMLCanvasElement) {
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  clear(): void {
    this.rows = [];
    this.marks = [];
  }

  add({ channels, samples, times }: Chunk): void {
    this.channels = channels;
    times.forEach((time, row) => {
      const values = samples.subarray(row * channels.length, (row + 1) * channels.length);
      this.rows.push({ time, values });
    });
    const oldest = times[times.length - 1] - SPAN_SECONDS;
    this.rows = this.rows.filter(({ time }) => time >= oldest);
    while (this.marks[1]?.time < oldest) this.marks.shift();
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  /** Colours the strip from `time` on. */
  mark(time: number, colour: string): void {
    if (colour !== this.marks.at(-1)?.colour) this.marks.push({ time, colour });
  }

  private draw(): void {
    this.frame = 0;
    const { canvas, rows } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext('2d')!;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = '12px system-ui, sans-serif';
    pen.lineJoin = 'round';
    const quiet = getComputedStyle(canvas).color;
    const now = rows.at(-1)?.time ?? 0;
    const xOf = (time: number): number => width * (1 - (now - time) / SPAN_SECONDS);
    const panelHeight = (height - STRIP_HEIGHT) / PANELS.length;

    PANELS.forEach(({ sensor, title, least }, panel) => {
      const half = (panelHeight - TITLE_HEIGHT) / 2;
      const middle = panel * panelHeight + TITLE_HEIGHT + half;
      const lines = Object.entries(AXES)
        .map(([axis, colour]) => ({ colour, column: this.channels.indexOf(`${sensor}_${axis}`) }))
        .filter(({ column }) => column >= 0);
      let reach = least;
      for (const { values } of rows) {
        for (const { column } of lines) reach = Math.max(reach, 1.1 * Math.abs(values[column]));
      }
      pen.fillStyle = quiet;
      pen.fillText(`${title} (±${Math.round(reach)})`, 10, panel * panelHeight + 18);
      pen.fillRect(0, middle, width, 0.3);
      for (const { colour, column } of lines) {
        pen.beginPath();
        for (const { time, values } of rows) {
          pen.lineTo(xOf(time), middle - (half * values[column]) / reach);
        }
        pen.strokeStyle = colour;
        pen.lineWidth = 1.5;
        pen.stroke();
      }
    });

    Object.entries(AXES).forEach(([axis, colour], index) => {
      pen.fillStyle = colour;
      pen.fillText(axis, width - 50 + 16 * index, 18);
    });
    this.marks.forEach(({ time, colour }, index) => {
      const [left, right] = [xOf(time), xOf(this.marks[index + 1]?.time ?? now)];
      pen.fillStyle = colour;
      pen.fillRect(left, height - STRIP_HEIGHT, right - left, STRIP_HEIGHT);
    });
  }
}
