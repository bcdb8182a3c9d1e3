/** Classifiers that are trained apart and vote by the mean of their logits. */
import type { Transform } from '../augment/transform.js';
import { meanOf } from '../classical/clusters.js';
import { joinArrays } from '../data/rows.js';
import type { WindowSet } from '../data/window-set.js';
import { InputError } from '../errors.js';
import { CLASSIFIER, joinBackbones, joinWeights } from '../model/assemble.js';
import { Classifier, type Trained } from './classifier.js';
import type { Context } from './context.js';
import type { Stage } from './stage.js';

export class Committee {
  private readonly members: Classifier[];
  private readonly policies: (Transform | undefined)[];

  constructor(
    private readonly context: Context,
    size: number,
    policies?: readonly string[],
  ) {
    if (context.plan.hiddenUnits > 0) {
      throw new InputError(
        'The members of an ensemble are joined through linear classifiers. Leave out --hidden-units.',
      );
    }
    this.policies = context.views(policies ?? [context.plan.augment]);
    this.members = Array.from({ length: size }, (_, index) => {
      const encoder = context.encoder(`member${index + 1}`);
      return new Classifier(context, [encoder], { name: `member${index + 1}-classifier` });
    });
  }

  /** One for each member, on these windows and their labels. */
  stages(windows: WindowSet): Stage[] {
    return this.members.map((member, index) =>
      member.stage({
        name: `member ${index + 1}`,
        feeds: [{ windows, views: [this.policies[index % this.policies.length]], labelled: true }],
      }),
    );
  }

  async logitsOf(windows: WindowSet): Promise<Float32Array> {
    const each = [];
    for (const member of this.members) each.push(await member.logitsOf(windows));
    return meanOf(each);
  }

  /** One graph: the mean of linear classifiers is one linear classifier on the joined features. */
  async result(): Promise<Trained> {
    const results = await Promise.all(this.members.map((member) => member.result()));
    if (results.length === 1) return results[0];
    const { backbone } = this.context;
    const head = { ...results[0].graph.layers.at(-1)!, name: CLASSIFIER };
    const parts = (weight: string): Float32Array[] =>
      results.map(({ graph, weights }) => weights.get(`${graph.layers.at(-1)!.name}.${weight}`)!);
    const weights = joinWeights(results.map((result) => result.weights));
    weights.set(
      `${CLASSIFIER}.kernel`,
      joinArrays(parts('kernel')).map((value) => value / results.length),
    );
    weights.set(`${CLASSIFIER}.bias`, meanOf(parts('bias')));
    const { input, layers } = joinBackbones(results.map(() => backbone));
    return { graph: { input, layers: [...layers, head] }, weights };
  }
}
