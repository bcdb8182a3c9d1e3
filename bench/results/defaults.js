// What `imukit train` gives with no tuning flags, and with `--method auto`.
function table(title, data, options = {}, seeds = 3) {
  return { title, data, seeds, rows: [{ name: 'default', options }] };
}

function withAuto({ rows: [plain], ...rest }) {
  const auto = { name: '`auto`', options: { ...plain.options, method: 'auto' } };
  return { ...rest, rows: [plain, auto] };
}

export const defaults = [
  table('UCI, all labels', 'uci'),
  table('MotionSense, all labels', 'motionSense'),
  withAuto(table('UCI, 10 labels a class', 'uci', { labelsPerClass: 10 }, 5)),
  withAuto(table('MotionSense, 10 labels a class', 'motionSense', { labelsPerClass: 10 }, 5)),
  withAuto(table('DSADS, torso accelerometer, all labels', 'dsads', { channels: ['torso_acc'] })),
  withAuto(table('BasicMotions, its own test file', 'basicMotions')),
];
