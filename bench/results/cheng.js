// Table 3 of Cheng et al. The paper gives deep supervision and its label budgets only as curves.
function table(title, common, [plain, cos] = []) {
  const base = {
    ...common,
    validationSubjects: [],
    labelSmoothing: 0,
    balance: 0,
    augment: 'none',
  };
  const contrastive = { ...base, method: 'cos', augment: 'cheng.flip' };
  return {
    title,
    data: 'uci',
    paper: 'paper, tuned on the test people',
    rows: [
      { name: 'plain', options: base, paper: plain },
      { name: 'deep supervision', options: { ...base, method: 'deep-supervision' } },
      { name: 'CoS', options: { ...contrastive, methodOptions: { alpha: 5 } }, paper: cos },
      {
        name: 'CoS, last block only',
        options: { ...contrastive, methodOptions: { alpha: 5, depths: 'last' } },
      },
    ],
  };
}

export const cheng = [
  table('UCI, all labels', { steps: 1200 }, [96.33, 98.0]),
  table('UCI, 1% of the labels', { steps: 300, labelFraction: 0.01 }),
];
