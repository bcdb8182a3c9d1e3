/** Cross-entropy on augmented windows. */
import { InputError } from '../../errors.js';
import { Classifier } from '../classifier.js';
import type { Method } from '../method.js';
import { enlarged, policyStage } from '../policies.js';

export const supervised: Method<'supervised'> = {
  pipeline(context, { copies, originals }) {
    const { data, plan, augment } = context;
    if (copies > 0 && originals) {
      throw new InputError('The method supervised takes "copies" or "originals", not both.');
    }
    const classifier = new Classifier(context, [context.encoder()]);
    const result = (): ReturnType<Classifier['result']> => classifier.result();
    if (copies > 0 && augment) {
      const windows = enlarged(data.labelled, augment, copies, plan.seed);
      return {
        stages: [classifier.stage({ feeds: [{ windows, views: [undefined], labelled: true }] })],
        result,
      };
    }
    return {
      stages: [originals ? policyStage(context, classifier, augment) : classifier.stage()],
      result,
    };
  },
};
