/** From one window's probabilities to a label: smoothing, then the confidence threshold. */
import { check, checkWhole } from '../signal/checks.js';

/** The label of a window whose confidence is under the threshold. */
export const UNCERTAIN = 'uncertain';

export interface DecisionOptions {
  /** Averages the probabilities of this many windows, the newest included. Default: 1. */
  smoothWindows?: number;
  /** Under this confidence, from 0 to 1, the label is `uncertain`. Default: 0. */
  threshold?: number;
}

export interface Prediction {
  /** In seconds, on the clock of the timestamps or else from the first sample. */
  start: number;
  /** One sample after the window's last. */
  end: number;
  label: string;
  /** The largest of the probabilities. */
  confidence: number;
  /** In the order of the model's classes. The caller may keep it. */
  probabilities: Float32Array;
}

export class Decider {
  private readonly smoothWindows: number;
  private readonly threshold: number;
  private readonly recent: Float32Array[] = [];

  constructor(
    private readonly classes: readonly string[],
    { smoothWindows = 1, threshold = 0 }: DecisionOptions,
  ) {
    checkWhole('smoothWindows', smoothWindows, 1);
    check(threshold >= 0 && threshold <= 1, 'threshold', 'from 0 to 1', threshold);
    this.smoothWindows = smoothWindows;
    this.threshold = threshold;
  }

  reset(): void {
    this.recent.length = 0;
  }

  decide(start: number, end: number, raw: Float32Array): Prediction {
    const probabilities = this.smoothWindows > 1 ? this.smooth(raw) : raw;
    let best = 0;
    for (let i = 1; i < probabilities.length; i++) {
      if (probabilities[i] > probabilities[best]) best = i;
    }
    const confidence = probabilities[best];
    const label = confidence < this.threshold ? UNCERTAIN : this.classes[best];
    return { start, end, label, confidence, probabilities };
  }

  private smooth(raw: Float32Array): Float32Array {
    const { recent } = this;
    if (recent.push(raw) > this.smoothWindows) recent.shift();
    return raw.map((_, i) => recent.reduce((sum, window) => sum + window[i], 0) / recent.length);
  }
}
