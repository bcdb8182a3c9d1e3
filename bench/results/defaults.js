// What `imukit train` gives with no tuning flags, with one, and with `--method auto`.
function table(title, data, options = {}, seeds = 3) {
  const rows = [
    { name: 'default', options },
    { name: '`amplify=10`', options: { ...options, modelOptions: { amplify: 10 } } },
    { name: '`auto`', options: { ...options, method: 'auto' } },
  ];
  return { title, data, seeds, rows };
}

export const defaults = [
  table('UCI, all labels', 'uci'),
  table('MotionSense, all labels', 'motionSense'),
  table('UCI, 10 labels a class', 'uci', { labelsPerClass: 10 }, 5),
  table('MotionSense, 10 labels a class', 'motionSense', { labelsPerClass: 10 }, 5),
  table('DSADS, torso accelerometer, all labels', 'dsads', { channels: ['torso_acc'] }),
  table('BasicMotions, its own test file', 'basicMotions'),
];
