/**
 * Data Augmentation Revisited with Fixed Feature Extractors: Hasegawa, "Octave Mix: Data augmentation
 * using frequency decomposition for activity recognition".
 *
 * Each of K extractors trains with its own policy and classifier. They are then frozen, and one new
 * classifier learns from their joined features, in the paper with no augmentation.
 */
import * as tf from '@tensorflow/tfjs-core';
import { addAll } from '../../backend/add-all.js';
import { InputError } from '../../errors.js';
import { boolean, count, oneOrMore, text, withDefault } from '../../options/rules.js';
import { Classifier } from '../classifier.js';
import { defineMethod } from '../method.js';
import { DEFAULT_AUGMENT } from '../../plan/fit-options.js';
import { policyStage, sometimesBoth, viewOf } from '../policies.js';
import { LEARNING_RATES } from '../recipe.js';
import type { Length } from '../stage.js';
import { asRows, rowsOf, stackViews } from '../tensors.js';
import { RAW } from '../views.js';

/** The paper's rotate freely, which erases the difference between postures. */
const POLICIES = ['octaveMix', 'mixup'].map((mixing) => `${DEFAULT_AUGMENT},${mixing}(p=0.25)`);
const PAPER_POLICIES = ['rotate,octaveMix', 'rotate,mixup'];

/** One dense layer on fixed features needs little training. */
const REVISIT_LENGTH: Length = { epochs: 5, leastSteps: 300, mostSteps: 1000 };

export const darFfe = defineMethod({
  options: {
    /** A SPEC for each extractor. One alone is the paper's ablation with no ensemble. */
    policies: oneOrMore(text),
    /** The ablation with no DAR-FFE: the extractors and the joint classifier all train at once. */
    joint: withDefault(boolean, false),
    classifierEpochs: count,
    /** As in the paper: every batch holds the windows as they are, and half of them augmented copies too. */
    raw: RAW,
  },

  pipeline(context, { policies: specs, joint, classifierEpochs, raw }) {
    const { data, settings } = context;
    if (!specs && settings.givenAugment !== undefined) {
      throw new InputError(
        `The method dar-ffe takes an augmentation for each extractor. In place of --augment, give --method-option 'policies=${JSON.stringify(POLICIES)}'.`,
      );
    }
    const policies = (specs ?? (raw ? PAPER_POLICIES : POLICIES)).map(viewOf);
    const extractors = policies.map((_, k) => context.encoder(`extractor${k + 1}`));
    const members = extractors.map(
      (extractor, k) => new Classifier(context, [extractor], { name: `member${k + 1}-classifier` }),
    );
    const ensemble = new Classifier(context, extractors, { frozen: true });
    const result = (): ReturnType<Classifier['result']> => ensemble.result();

    if (!joint) {
      const revisit = ensemble.stage({
        recipe: {
          ...settings.recipe,
          ...(classifierEpochs && { epochs: classifierEpochs, steps: undefined }),
          ...(!raw && { learningRate: LEARNING_RATES.probe }),
        },
        length: REVISIT_LENGTH,
        feeds: [
          {
            windows: data.labelled,
            views: [raw ? undefined : viewOf(DEFAULT_AUGMENT)],
            labelled: true,
          },
        ],
      });
      const separate = members.map((member, k) => ({
        ...(raw
          ? policyStage(context, member, policies[k])
          : member.stage({
              feeds: [{ windows: data.labelled, views: [policies[k]], labelled: true }],
            })),
        name: `extractor ${k + 1}`,
      }));
      return { stages: [...separate, revisit], result };
    }

    const together = ensemble.stage({
      weights: [ensemble, ...members].flatMap((classifier) => classifier.trainable),
      feeds: [{ windows: data.labelled, views: [undefined, ...policies], labelled: true }],
      loss([[plain, ...augmented]], training) {
        const parts = members.map((member, k) => {
          const views = sometimesBoth(plain, augmented[k], training);
          const pass = member.pass(stackViews(views), training);
          const rawFeatures = rowsOf(member.featuresIn(pass.values), 0, plain.shape[0]);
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
          ensemble.crossEntropy(asRows(logits), [plain]),
          ...parts.map((part) => part.loss),
        ]);
      },
    });
    return { stages: [together], result };
  },
});
