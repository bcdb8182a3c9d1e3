/** The Viterbi algorithm over classes, with a memory of a fixed number of windows. It allocates nothing as it runs. */

export class Viterbi {
  /** For each class, the score of the best path that ends in it. */
  private readonly scores: Float32Array;
  private readonly next: Float32Array;
  /** A ring of `[lag + 1, classes]`: the class that each best path had one window earlier. */
  private readonly from: Uint16Array;
  private newest = 0;
  private best = 0;

  /** `costs` is `[from, to]`, with zeros on its diagonal. */
  constructor(
    private readonly classes: number,
    private readonly costs: Float32Array,
    private readonly lag: number,
  ) {
    this.scores = new Float32Array(classes);
    this.next = new Float32Array(classes);
    this.from = new Uint16Array((lag + 1) * classes);
  }

  reset(): void {
    this.scores.fill(0);
  }

  /** Takes what a window adds to the score of each class. */
  push(evidence: ArrayLike<number>): void {
    const { classes, costs, scores, next } = this;
    this.newest = (this.newest + 1) % (this.lag + 1);
    this.best = 0;
    for (let to = 0; to < classes; to++) {
      let source = to;
      let most = scores[to];
      for (let from = 0; from < classes; from++) {
        const score = scores[from] - costs[from * classes + to];
        if (score <= most) continue;
        source = from;
        most = score;
      }
      this.from[this.newest * classes + to] = source;
      next[to] = most + evidence[to];
      if (next[to] > next[this.best]) this.best = to;
    }
    // Only differences matter, so the scores are kept near zero, where float32 is exact enough for ever.
    for (let i = 0; i < classes; i++) scores[i] = next[i] - next[this.best];
  }

  /** The class of the window `back` before the newest, at most `lag`, on the best path so far. */
  classAt(back: number): number {
    let label = this.best;
    for (let step = 0; step < back; step++) {
      const slot = (this.newest - step + this.lag + 1) % (this.lag + 1);
      label = this.from[slot * this.classes + label];
    }
    return label;
  }
}
