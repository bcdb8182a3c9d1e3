/** Cross-entropy on augmented windows. */
import { InputError } from '../../errors.js';
import { boolean, wholeFrom, withDefault } from '../../options/rules.js';
import { Classifier } from '../classifier.js';
import { defineMethod } from '../method.js';
import { enlarged, policyStage } from '../policies.js';

export const supervised = defineMethod({
  options: {
    /** Wang: augment once, and train on the originals and this many copies. 0 draws afresh each step. */
    copies: withDefault(wholeFrom(0), 0),
    /** Hasegawa: every batch holds the originals, and half of them augmented copies as well. */
    originals: withDefault(boolean, false),
  },

  pipeline(context, { copies, originals }) {
    const { data, settings } = context;
    if (copies > 0 && originals) {
      throw new InputError('The method supervised takes "copies" or "originals", not both.');
    }
    const classifier = new Classifier(context, [context.encoder()]);
    const result = (): ReturnType<Classifier['result']> => classifier.result();
    if (copies > 0 && settings.augment) {
      const windows = enlarged(data.labelled, settings.augment, copies, settings.seed);
      return {
        stages: [classifier.stage({ feeds: [{ windows, views: [undefined], labelled: true }] })],
        result,
      };
    }
    return {
      stages: [originals ? policyStage(context, classifier, settings.augment) : classifier.stage()],
      result,
    };
  },
});
