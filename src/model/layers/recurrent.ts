import { drawn, type LayerKind } from './kind.js';

/**
 * From a zero state, giving every step. Gates in PyTorch's order i, f, g, o: `kernel`
 * `[in, 4 units]`, `recurrent` `[units, 4 units]`, `bias` `[4 units]`.
 */
export interface Lstm {
  kind: 'lstm';
  units: number;
}

/**
 * PyTorch's GRU, gates r, z, n: `kernel` `[in, 3 units]`, `recurrent` `[units, 3 units]`, `bias`
 * and `recurrentBias` `[3 units]`.
 */
export interface Gru {
  kind: 'gru';
  units: number;
}

function recurrent<Options extends Lstm | Gru>(
  gates: number,
  biases: string[],
): LayerKind<Options> {
  return {
    shape({ units }, [lanes, time], { whole }) {
      whole(units);
      return [lanes, time, units];
    },
    weights: ({ units }, [, , features]) => [
      drawn('kernel', [features, gates * units], units),
      drawn('recurrent', [units, gates * units], units),
      ...biases.map((name) => drawn(name, [gates * units], units)),
    ],
    multiplyAdds: ({ units }, [lanes, time, features]) =>
      lanes * time * (features + units) * gates * units,
  };
}

export const lstm = recurrent<Lstm>(4, ['bias']);

export const gru = recurrent<Gru>(3, ['bias', 'recurrentBias']);
