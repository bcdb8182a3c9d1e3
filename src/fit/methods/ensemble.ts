/** Several networks, each from its own start, saved as one model that gives the mean of their logits. */
import { z } from 'zod';
import { Committee, committeeShape } from '../committee.js';
import { defineMethod } from '../method.js';

export const ensemble = defineMethod({
  options: z.strictObject({ ...committeeShape, members: committeeShape.members.default(3) }),

  plan(context, { members, policies }) {
    const committee = new Committee(context, members, policies);
    return { stages: committee.stages(context.data.labelled), result: () => committee.result() };
  },
});
