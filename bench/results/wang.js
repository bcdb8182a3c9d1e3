// Table III of Wang et al., at its own settings and with its own split.
const COMMON = {
  preset: 'wang',
  split: 'random-windows',
  labelFraction: 0.01,
  checkEpochs: 5,
  novelty: false,
};

export const wang = {
  title: 'UCI, 1% of the labels, random windows (leaks)',
  task: 'uci',
  bestEpoch: true,
  rows: [
    { name: 'none', options: { ...COMMON, augment: 'none' }, paper: 77.94 },
    { name: 'resampling', options: COMMON, paper: 88.2 },
  ],
};
