// Table 3 of Cheng et al.: their network and optimiser on UCI HAR, for as long as half an hour of one core allows.
const COMMON = { preset: 'cheng', epochs: 45, validationSubjects: [], novelty: false };

export const cheng = {
  title: 'UCI, all labels',
  task: 'uci',
  seeds: 1,
  rows: [
    { name: 'plain', options: { ...COMMON, method: 'supervised', augment: 'none' }, paper: 96.33 },
    { name: 'Contrastive Supervision', options: COMMON, paper: 98.0 },
  ],
};
