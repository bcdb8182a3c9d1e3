/** People keep doing one thing for a while, so a window's neighbours in time say much about its label. */

/** A hidden Markov model over windows. A state that does not stay is followed by any, itself included. */
export interface Chain {
  /** For each window, whether it comes straight after the one before. */
  linked: readonly boolean[];
  /** For each state, its chance of staying for the next window. */
  stay: readonly number[];
}

export interface Smoothed {
  /** `[windows, states]` probabilities, given all windows. */
  beliefs: Float64Array;
  /** For each state, how often it is expected to have stayed and to have ended. */
  stays: number[];
  leaves: number[];
}

function normalise(values: Float64Array): void {
  const total = values.reduce((sum, value) => sum + value);
  for (let i = 0; i < values.length; i++) values[i] /= total;
}

/** The forward-backward algorithm, on `[windows, states]` likelihoods. */
export function smoothOverTime(evidence: Float64Array, { linked, stay }: Chain): Smoothed {
  const states = stay.length;
  const beliefs = new Float64Array(evidence.length);
  for (let at = 0; at < beliefs.length; at += states) {
    const follower = linked[at / states];
    let ended = 0;
    for (let i = 0; follower && i < states; i++) ended += beliefs[at - states + i] * (1 - stay[i]);
    for (let i = 0; i < states; i++) {
      // With nothing before it, a window is likelier to be of a state that lasts long.
      const prior = follower
        ? beliefs[at - states + i] * stay[i] + ended / states
        : 1 / (1 - stay[i]);
      beliefs[at + i] = prior * evidence[at + i];
    }
    normalise(beliefs.subarray(at, at + states));
  }
  const [stays, leaves] = [stay.map(() => 0), stay.map(() => 0)];
  const later = new Float64Array(states);
  for (let at = beliefs.length - states; at >= 0; at -= states) {
    if (!linked[at / states + 1]) {
      later.fill(1);
      continue;
    }
    let [any, total] = [0, 0];
    for (let i = 0; i < states; i++) any += (later[i] *= evidence[at + states + i]) / states;
    for (let i = 0; i < states; i++)
      total += beliefs[at + i] * (stay[i] * later[i] + (1 - stay[i]) * any);
    for (let i = 0; i < states; i++) {
      const share = beliefs[at + i] / total;
      stays[i] += share * stay[i] * later[i];
      leaves[i] += share * (1 - stay[i]) * any;
      later[i] = stay[i] * later[i] + (1 - stay[i]) * any;
      beliefs[at + i] = share * later[i];
    }
    normalise(later);
  }
  return { beliefs, stays, leaves };
}
