/** Learning-rate schedules: the share of the full rate at a step, counted from 0, of `steps`. */
import type { Recipe } from '../plan/length.js';

type Schedule = (step: number, steps: number) => number;

function ease(from: number, to: number, progress: number): number {
  return to + ((from - to) * (1 + Math.cos(Math.PI * progress))) / 2;
}

export const SCHEDULES = {
  constant: () => 1,
  /** A tenth as much after each fifth of the run: every 40 of Cheng's 200 epochs. */
  step: (step, steps) => 0.1 ** Math.floor((5 * step) / steps),
  cosine: (step, steps) => ease(1, 0, step / steps),
  /** PyTorch's OneCycleLR with its default shape. The momentum does not cycle. */
  'one-cycle': (step, steps) => {
    const peak = Math.max(0, 0.3 * steps - 1);
    if (step < peak) return ease(1 / 25, 1, step / peak);
    return ease(1, 1 / 250_000, (step - peak) / Math.max(1, steps - 1 - peak));
  },
} satisfies Record<Recipe['schedule'], Schedule>;
