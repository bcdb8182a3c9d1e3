/** From a window of filtered samples to class probabilities. */
import { InputError } from '../errors.js';
import { checkClassifier, type ModelFile } from '../model/file.js';
import { Network, type History } from './network.js';

export class Classifier {
  private readonly network: Network;

  constructor(model: ModelFile) {
    checkClassifier(model);
    this.network = new Network(model, model.preprocessing.scaling);
  }

  /** Writes one probability for each class into `out` from `at`. The rest is as `Network.run`. */
  classify(window: Float32Array, out: Float32Array, at = 0, history?: History, hop?: number): void {
    const logits = this.network.run(window, history, hop);
    let most = -Infinity;
    for (let i = 0; i < logits.length; i++) most = Math.max(most, logits[i]);
    let total = 0;
    for (let i = 0; i < logits.length; i++) total += out[at + i] = Math.exp(logits[i] - most);
    if (Number.isNaN(total)) {
      throw new InputError(
        'The samples are so large that the network overflows. Check their units.',
      );
    }
    for (let i = 0; i < logits.length; i++) out[at + i] /= total;
  }
}
