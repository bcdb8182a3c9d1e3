/** Several networks, each from its own start, saved as one model that gives the mean of their logits. */
import { count, withDefault } from '../../options/rules.js';
import { Committee, COMMITTEE_OPTIONS } from '../committee.js';
import { defineMethod } from '../method.js';

export const ensemble = defineMethod({
  options: { ...COMMITTEE_OPTIONS, members: withDefault(count, 3) },

  pipeline(context, { members, policies }) {
    const committee = new Committee(context, members, policies);
    return { stages: committee.stages(context.data.labelled), result: () => committee.result() };
  },
});
