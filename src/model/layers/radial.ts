import { filled, type LayerKind } from './kind.js';

/** A plain vector x to exp(-|x - c|²) for each centre c. `centres` is `[units, in]`, stored flat. */
export interface Radial {
  kind: 'radial';
  units: number;
}

export const radial: LayerKind<Radial> = {
  since: 2,
  shape({ units }, [lanes, time], { need, whole }) {
    whole(units);
    need(lanes === 1 && time === 1, 'a plain vector');
    return [1, 1, units];
  },
  weights: ({ units }, [, , features]) => [filled('centres', units * features, 0, false)],
  multiplyAdds: ({ units }, [, , features]) => units * features,
};
