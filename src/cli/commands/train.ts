import { command, printResult } from '../output.js';
import { crossValidationText, metricsText, unscoredText } from '../run-text.js';
import { withTrainFlags, type TrainFlags } from '../train-flags.js';

export const train = withTrainFlags(
  command('train', 'train a model, and score it on people that it never saw'),
  true,
).action(async (paths: string[], flags: TrainFlags) => {
  const { runInTerminal } = await import('../run-in-terminal.js');
  const { trainInFolder } = await import('../../runs/run-folder.js');
  const result = await runInTerminal(paths, flags, trainInFolder);
  printResult(flags, result, () => {
    const text =
      'runs' in result
        ? crossValidationText(result)
        : 'test' in result
          ? metricsText(result)
          : `${unscoredText(result)}\nNo windows were held out, so there is no score.`;
    return `\n${text}\nSaved in ${flags.out}`;
  });
});
