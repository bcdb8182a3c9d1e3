// Qian et al. have no figures on DSADS. Theirs are from Table I: HHAR with 50 labels a class.
const PAPER = {
  right_arm: { scratch: 60.03, multitask: 67.72, cpc: 64.75 },
  right_leg: { scratch: 49.18, multitask: 74.04, cpc: 73.28 },
};

const NETWORKS = {
  multitask: { model: 'cnn' },
  cpc: { model: 'cpc', modelOptions: { units: 64 } },
};

export const ENCODERS = Object.fromEntries(
  Object.entries(NETWORKS).map(([method, network]) => [
    method,
    { method, ...network, channels: ['acc'], pool: 'positions', steps: 600 },
  ]),
);

function table(position, labelsPerClass) {
  const common = {
    channels: [`${position}_acc`],
    labelsPerClass,
    augment: 'none',
    steps: 300,
    batchSize: 32,
  };
  const paper = (labelsPerClass === 50 && PAPER[position]) || {};
  const rows = (name, method) => {
    const baseline = `from scratch, \`${NETWORKS[method].model}\``;
    const transferred = { ...common, encoder: ENCODERS[method] };
    return [
      {
        name: baseline,
        baseline,
        options: { ...common, ...NETWORKS[method] },
        paper: paper.scratch,
      },
      {
        name: `${name}, frozen`,
        baseline,
        options: { ...transferred, freeze: true, hiddenUnits: 128 },
        paper: paper[method],
      },
      { name: `${name}, fine-tuned`, baseline, options: transferred },
    ];
  };
  return {
    title: `DSADS, ${position.replace('_', ' ')}, ${labelsPerClass} labels a class`,
    data: 'dsads',
    paper: 'paper, on HHAR',
    rows: [...rows('multi-task', 'multitask'), ...rows('CPC', 'cpc')],
  };
}

export const qian = ['torso', 'right_arm', 'right_leg'].flatMap((position) =>
  [10, 50].map((labels) => table(position, labels)),
);
