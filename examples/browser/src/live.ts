/** The live card: runs the model on whatever is playing, and shows what it says. */
import {
  createSegmenter,
  type Model,
  type Prediction,
  type Segmenter,
  type Stream,
} from 'imukit/runtime';
import { colourOf, element, fromTemplate } from './dom.js';
import { Plot } from './plot.js';
import { pick, type Chunk } from './signal.js';

// Five results a second, each the mean of the last second's: quick to follow, and steady to read.
const HOP_SECONDS = 0.2;
const SMOOTH_WINDOWS = 5;
const THRESHOLD = 0.6;

function clockText(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;
}

export class Live {
  private readonly plot = new Plot(element<HTMLCanvasElement>('#plot'));
  private running?: { model: Model; stream: Stream; segmenter: Segmenter; rows: HTMLElement[] };
  private playing = false;

  setModel(model: Model): void {
    const hop = Math.max(1, Math.round(HOP_SECONDS * model.rateHz));
    const stream = model.stream({ hop, smoothWindows: SMOOTH_WINDOWS, threshold: THRESHOLD });
    const rows = model.classes.map((name, index) => {
      const row = fromTemplate('#class');
      element('th', row).textContent = name;
      row.style.setProperty('--colour', colourOf(index));
      return row;
    });
    element('#classes tbody').replaceChildren(...rows);
    element('#classes').hidden = false;
    this.running = { model, stream, segmenter: createSegmenter(), rows };
    this.showWaiting();
  }

  start(sourceName: string): void {
    this.playing = true;
    this.plot.clear();
    element('#source').textContent = sourceName;
    if (this.running) this.setModel(this.running.model);
    else this.showWaiting();
  }

  stop(): void {
    this.playing = false;
    element('#source').textContent = 'No signal';
    this.showWaiting();
  }

  take(chunk: Chunk): void {
    this.plot.add(chunk);
    if (!this.running) return;
    const { model, stream, segmenter } = this.running;
    const wanted = model.channels.map(({ name }) => name);
    const missing = wanted.filter((name) => !chunk.channels.includes(name));
    if (missing.length > 0) return this.showVerdict(`The model needs ${missing.join(', ')}`);
    const predictions = stream.push(pick(chunk, wanted).samples, chunk.times);
    segmenter.push(predictions);
    for (const prediction of predictions) this.show(prediction);
  }

  private show({ end, label, confidence, probabilities }: Prediction): void {
    const { model, segmenter, rows } = this.running!;
    const percent = (share: number): string => `${Math.round(100 * share)}%`;
    const colour = colourOf(model.classes.indexOf(label));
    this.showVerdict(label, percent(confidence), colour);
    this.plot.mark(end, colour);
    const totals = segmenter.totals();
    rows.forEach((row, index) => {
      element('i', row).style.width = percent(probabilities[index]);
      element('.share', row).textContent = percent(probabilities[index]);
      element('.total', row).textContent = clockText(totals.get(model.classes[index]) ?? 0);
    });
  }

  private showWaiting(): void {
    this.showVerdict(
      !this.playing ? 'Choose a signal' : this.running ? 'Listening…' : 'No model yet',
    );
  }

  private showVerdict(text: string, confidence = '', colour = ''): void {
    const label = element('#label');
    // A screen reader speaks at every assignment, so make one only when the label changes.
    if (label.textContent !== text) label.textContent = label.title = text;
    label.style.setProperty('--colour', colour);
    element('#confidence').textContent = confidence;
  }
}
