// Tables III and IV of Wang et al.
const COMMON = { batchSize: 50, steps: 300, validationSubjects: [], labelSmoothing: 0, balance: 0 };

// The paper's accuracy on UCI with 1% and 10% of the labels, then on MotionSense.
const TRANSFORMS = [
  ['noise', 'wang.noise', [80.14, 95.12, 81.79, 96.73]],
  ['rotation', 'wang.rotate', [80.53, 93.22, 78.29, 95.2]],
  ['scaling', 'wang.scale', [81.55, 95.07, 81.97, 96.0]],
  ['magnifying', 'wang.magnify', [83.61, 95.37, 81.54, 96.09]],
  ['inverting', 'wang.invert', [81.6, 94.92, 77.66, 96.56]],
  ['reversing', 'wang.reverse', [84.02, 95.11, 86.28, 96.9]],
  ['resampling', 'wang.resample', [88.2, 95.42, 87.2, 97.4]],
];
const PLAIN = [77.94, 94.58, 81.13, 96.15];
const CONTRASTIVE = [
  ['SimCLR, linear', 'simclr', true, [67.87, 80.06, 76.45, 86.13]],
  ['SimCLR, fine-tuned', 'simclr', false, [87.82, 95.29, 88.82, 96.96]],
  ['MoCo, linear', 'moco', true, [83.56, 91.97, 77.66, 91.72]],
  ['MoCo, fine-tuned', 'moco', false, [87.41, 95.54, 85.49, 96.63]],
];

function table(title, data, column, labelFraction, split = {}) {
  const common = { ...COMMON, ...split, labelFraction, augment: 'none' };
  const row = (name, options, paper) => ({
    name,
    options: { ...common, ...options },
    paper: paper[column],
  });
  const encoder = (method) => ({ method, steps: 600, validationSubjects: [], ...split });
  return {
    title,
    data,
    paper: 'paper, random windows',
    rows: [
      row('no augmentation', {}, PLAIN),
      ...TRANSFORMS.map(([name, augment, paper]) =>
        row(name, { augment, methodOptions: { copies: 4 } }, paper),
      ),
      ...CONTRASTIVE.map(([name, method, freeze, paper]) =>
        row(name, { freeze, encoder: encoder(method) }, paper),
      ),
    ],
  };
}

export const wang = [
  table('UCI, 1% of the labels, unseen people', 'uci', 0, 0.01),
  table('UCI, 1% of the labels, random windows (leaks)', 'uci', 0, 0.01, {
    split: 'random-windows',
  }),
  table('UCI, 10% of the labels, unseen people', 'uci', 1, 0.1),
  table('MotionSense, 1% of the labels, unseen people', 'motionSense', 2, 0.01),
  table('MotionSense, 10% of the labels, unseen people', 'motionSense', 3, 0.1),
];
