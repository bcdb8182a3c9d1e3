// Table 3 of Cheng et al. The paper gives deep supervision and its label budgets only as curves.
function table(title, common, [plain, cos] = []) {
  const base = {
    ...common,
    validationSubjects: [],
    labelSmoothing: 0,
    balance: 0,
    augment: 'none',
  };
  const row = (name, methodOptions, augment = 'cheng.flip') => ({
    name,
    options: { ...base, method: 'cos', augment, methodOptions },
  });
  return {
    title,
    data: 'uci',
    paper: 'paper, tuned on the test people',
    rows: [
      { name: 'plain', options: base, paper: plain },
      { name: 'deep supervision', options: { ...base, method: 'deep-supervision' } },
      { ...row('CoS', { alpha: 5 }), paper: cos },
      row('CoS, last block only', { alpha: 5, depths: 'last' }),
      ...(common.labelFraction
        ? [row('CoS, semi-supervised', { alpha: 5, unlabelled: true })]
        : []),
      row("CoS, imukit's view and alpha", {}, 'crop,rotate(maxDegrees=25)'),
    ],
  };
}

export const cheng = [
  table('UCI, all labels', { steps: 1200 }, [96.33, 98.0]),
  table('UCI, 1% of the labels', { steps: 300, labelFraction: 0.01 }),
];
