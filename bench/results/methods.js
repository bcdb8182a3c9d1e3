// Each method's defaults against the same network and augmentation from scratch, with few labels.
const row = (method, options = {}) => ({ name: `\`${method}\``, options: { method, ...options } });

export const methods = {
  title: '10 labels a class',
  columns: ['workouts', 'uci-stream', 'motionsense'].map((task) => ({
    name: task,
    task,
    options: { labelsPerClass: 10, novelty: false },
  })),
  rows: [
    { name: '`cnn` from scratch', baseline: true, options: { model: 'cnn' } },
    ...['simclr', 'moco', 'cpc', 'multitask', 'cos'].map((method) => row(method)),
    { ...row('cos', { methodOptions: { unlabelled: true } }), name: '`cos`, semi-supervised' },
    ...['deep-supervision', 'dar-ffe', 'ensemble'].map((method) => row(method)),
    row('self-training', { model: 'cnn' }),
  ],
};
