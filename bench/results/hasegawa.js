// Table 3 of Hasegawa, for UCI.
const COMMON = {
  split: '10/10/10',
  channels: ['acc', 'gyro'],
  model: 'vgg',
  modelOptions: { width: 16 },
  steps: 700,
  labelSmoothing: 0,
  balance: 0,
};

const withRotation = (mixing) => `hasegawa.rotate,hasegawa.${mixing}`;

const single = (name, augment, paper) => ({
  name,
  options: { ...COMMON, augment, methodOptions: { originals: true } },
  paper,
});

export const hasegawa = [
  {
    title: 'UCI, 10/10/10 subjects',
    data: 'uci',
    seeds: 5,
    paper: 'paper, same protocol',
    rows: [
      single('none', 'none', 80.3),
      single('rotation', 'hasegawa.rotate', 88.2),
      single('rotation and mixup', withRotation('mixup'), 89.7),
      single('rotation and RICAP', withRotation('ricap'), 90.0),
      single('rotation and Octave Mix', withRotation('octaveMix'), 89.7),
      {
        name: 'DAR-FFE ensemble',
        options: {
          ...COMMON,
          method: 'dar-ffe',
          methodOptions: {
            policies: ['octaveMix', 'mixup'].map(withRotation),
            classifierEpochs: 5,
          },
        },
        paper: 90.8,
      },
    ],
  },
];
