// Table 3 of Hasegawa: his network and optimiser on UCI HAR, for as long as half an hour of one core allows.
// His ten validation subjects serve only to tune, so they are left out.
const COMMON = {
  preset: 'hasegawa',
  split: '10/0/10',
  channels: ['acc', 'gyro'],
  epochs: 40,
  novelty: false,
};

export const hasegawa = {
  title: 'UCI, ten people to train and ten to test',
  task: 'uci',
  seeds: 1,
  rows: [
    { name: 'none', options: { ...COMMON, method: 'supervised', augment: 'none' }, paper: 80.3 },
    {
      name: 'DAR-FFE ensemble',
      options: { ...COMMON, methodOptions: { classifierEpochs: 10 } },
      paper: 90.8,
    },
  ],
};
