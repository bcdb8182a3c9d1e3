import { command, printResult } from '../output.js';
import { unscoredText } from '../run-text.js';
import { withTrainFlags, type TrainFlags } from '../train-flags.js';

export const pretrain = withTrainFlags(
  command('pretrain', 'train an encoder with no labels, for train --from'),
  false,
).action(async (paths: string[], flags: TrainFlags) => {
  const { runInTerminal } = await import('../run-in-terminal.js');
  const { pretrainInFolder } = await import('../../runs/run-folder.js');
  const metrics = await runInTerminal(paths, flags, pretrainInFolder, false);
  printResult(
    flags,
    metrics,
    () =>
      `\n${unscoredText(metrics)}\nUse it with: imukit train DATA --from ${flags.out} --out FOLDER`,
  );
});
