import { stepByStep, type LayerKind } from './kind.js';

/** Does nothing outside training. */
export interface Dropout {
  kind: 'dropout';
  rate: number;
}

export const dropout: LayerKind<Dropout> = {
  shape({ rate }, input, { need }) {
    need(rate >= 0 && rate < 1, 'a rate from 0 to below 1');
    return input;
  },
  reach: stepByStep,
};
