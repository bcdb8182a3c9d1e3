/** Several networks, each from its own start, saved as one model that gives the mean of their logits. */
import { Committee } from '../committee.js';
import type { Method } from '../method.js';

export const ensemble: Method<'ensemble'> = {
  pipeline(context, { members, policies }) {
    const committee = new Committee(context, members, policies);
    return { stages: committee.stages(context.data.labelled), result: () => committee.result() };
  },
};
