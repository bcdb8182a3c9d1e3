import { drawn, stepByStep, type Activation, type LayerKind } from './kind.js';

/** At every lane and step. `kernel` `[in, units]`, `bias` `[units]`. */
export interface Dense {
  kind: 'dense';
  units: number;
  activation?: Activation;
}

export const dense: LayerKind<Dense> = {
  shape({ units }, [lanes, time], { whole }) {
    whole(units);
    return [lanes, time, units];
  },
  weights: ({ units }, [, , features]) => [
    drawn('kernel', [features, units], features),
    drawn('bias', [units], features),
  ],
  multiplyAdds: ({ units }, [lanes, time, features]) => lanes * time * features * units,
  reach: stepByStep,
};
