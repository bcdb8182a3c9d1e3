import { modelAround } from './models.js';
import { noise } from './numbers.js';

/** Every layer kind that has no gradients, arranged as the hybrid arranges them, with made-up weights. */
export function featureModel(time, preprocessing = {}) {
  const [trees, splits, series] = [6, 42, 12];
  const dilations = time > 16 ? [1, 2] : [1];
  const scaling = (count) => ({
    mean: [...noise(count, count)],
    std: [...noise(count, 2 * count)].map((value) => 1 + value / 2),
  });
  const vectors = [
    { columns: [0, 1, 2], up: [0, 1, 2] },
    { columns: [5, 3, 4] },
    { columns: [3, 4, 5] },
    { columns: [2, 1, 0] },
  ];
  const invariants = { kind: 'invariants', vectors, input: scaling(6), output: scaling(6) };
  const layers = [
    { ...invariants, name: 'invariants' },
    {
      kind: 'summary',
      name: 'summary',
      pairs: [
        [0, 1],
        [11, 4],
      ],
    },
    // A second copy, whose series are stored where the first's are derived as they are read.
    { ...invariants, name: 'stored', inputs: ['input'] },
    { kind: 'rocket', name: 'rocket', dilations },
    { kind: 'concat', name: 'joined', inputs: ['summary', 'rocket'] },
    { kind: 'batchNorm', name: 'standardise' },
    { kind: 'dense', name: 'linear', units: 5 },
    { kind: 'forest', name: 'forest', inputs: ['joined'], trees, splits, classes: 5, floor: 0.2 },
    { kind: 'amplify', name: 'amplify', inputs: ['invariants'], gain: 3 },
    { kind: 'conv', name: 'conv', filters: 4, size: 3, stride: 1, padding: 'same', bias: true },
    { kind: 'globalPool', name: 'pool', mode: 'mean' },
    { kind: 'concat', name: 'branches', inputs: ['linear', 'forest', 'pool'] },
    { kind: 'dense', name: 'scores', units: 5 },
  ];
  const file = modelAround({ input: [1, time, 6], layers }, { hop: 4, ...preprocessing });
  const set = (name, valueAt) =>
    file.weights.set(
      name,
      file.weights.get(name).map((_, at) => valueAt(at)),
    );
  const draws = noise(2000, 7);

  // Kernel k reads 1 + k % 9 series.
  set('rocket.series', (at) => (at % 9 <= Math.floor(at / 9) % 9 ? (5 * at) % series : -1));
  set('rocket.biases', (at) => 3 * draws[at]);
  // Each tree is seven splits in heap order, on the series' means and quantiles.
  set('forest.roots', (tree) => 7 * tree);
  set('forest.nodes', (at) => {
    const [split, part] = [at >> 2, at % 4];
    if (part === 0) return (split % 2) * 10 * series + (split % series);
    if (part === 1) return draws[at];
    const child = 2 * (split % 7) + part - 1;
    return child < 7 ? split - (split % 7) + child : -1 - (at % 5);
  });
  return file;
}
