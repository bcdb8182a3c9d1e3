/**
 * Data Augmentation Revisited with Fixed Feature Extractors: Hasegawa, "Octave Mix: Data augmentation
 * using frequency decomposition for activity recognition".
 *
 * Each of K extractors trains with its own policy and classifier. They are then frozen, and one new
 * classifier learns from their joined features with no augmentation.
 */
import * as tf from '@tensorflow/tfjs-core';
import { addAll } from '../../backend/add-all.js';
import { InputError } from '../../errors.js';
import { boolean, count, oneOrMore, text, withDefault } from '../../options/rules.js';
import { Classifier } from '../classifier.js';
import { defineMethod } from '../method.js';
import { policyStage, sometimesBoth, viewOf } from '../policies.js';
import type { Length } from '../stage.js';
import { asRows, rowsOf, stackViews } from '../tensors.js';

const POLICIES = ['rotate,octaveMix', 'rotate,mixup'];

/** One dense layer on fixed features needs little training. */
const REVISIT_LENGTH: Length = { epochs: 5, leastSteps: 300, mostSteps: 1000 };

export const darFfe = defineMethod({
  options: {
    /** A SPEC for each extractor. One alone is the paper's ablation with no ensemble. */
    policies: oneOrMore(text),
    /** The ablation with no DAR-FFE: the extractors and the joint classifier all train at once. */
    joint: withDefault(boolean, false),
    classifierEpochs: count,
  },

  pipeline(context, { policies: specs, joint, classifierEpochs }) {
    const { data, settings } = context;
    if (!specs && settings.givenAugment !== undefined) {
      throw new InputError(
        `The method dar-ffe takes an augmentation for each extractor. In place of --augment, give --method-option 'policies=${JSON.stringify(POLICIES)}'.`,
      );
    }
    const policies = (specs ?? POLICIES).map(viewOf);
    const extractors = policies.map((_, k) => context.encoder(`extractor${k + 1}`));
    const members = extractors.map(
      (extractor, k) => new Classifier(context, [extractor], { name: `member${k + 1}-classifier` }),
    );
    const ensemble = new Classifier(context, extractors, { frozen: true });
    const result = (): ReturnType<Classifier['result']> => ensemble.result();

    if (!joint) {
      const revisit = ensemble.stage({
        recipe: classifierEpochs
          ? { ...settings.recipe, epochs: classifierEpochs, steps: undefined }
          : settings.recipe,
        length: REVISIT_LENGTH,
        feeds: [{ windows: data.labelled, views: [undefined], labelled: true }],
      });
      const separate = members.map((member, k) => ({
        ...policyStage(context, member, policies[k]),
        name: `extractor ${k + 1}`,
      }));
      return { stages: [...separate, revisit], result };
    }

    const together = ensemble.stage({
      weights: [ensemble, ...members].flatMap((classifier) => classifier.trainable),
      feeds: [{ windows: data.labelled, views: [undefined, ...policies], labelled: true }],
      loss([[raw, ...augmented]], training) {
        const parts = members.map((member, k) => {
          const views = sometimesBoth(raw, augmented[k], training);
          const pass = member.pass(stackViews(views), training);
          const rawFeatures = rowsOf(member.featuresIn(pass.values), 0, raw.shape[0]);
          return { loss: member.loss(pass, views, training), rawFeatures };
        });
        const logits = ensemble.head.run(
          tf.concat(
            parts.map((part) => part.rawFeatures),
            2,
          ),
          training,
        );
        return addAll([
          ensemble.crossEntropy(asRows(logits), [raw]),
          ...parts.map((part) => part.loss),
        ]);
      },
    });
    return { stages: [together], result };
  },
});
