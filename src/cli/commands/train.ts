import type { Command } from 'commander';
import { planRows } from '../../plan/describe.js';
import { command, printResult, table, tell, warn } from '../output.js';
import { crossValidationText, metricsText, outlineText, unscoredText } from '../run-text.js';
import { withTrainFlags, type TrainFlags } from '../train-flags.js';

async function dryRun(paths: string[], flags: TrainFlags): Promise<void> {
  const { runInTerminal } = await import('../run-in-terminal.js');
  const { dryRunOf } = await import('../../runs/run-folder.js');
  // Nothing is written, so a run that the folder holds is no obstacle.
  const open = { ...flags, overwrite: !flags.resume };
  const outline = await runInTerminal(paths, open, (data, _, config) => dryRunOf(data, config));
  tell(outlineText(outline));
  outline.warnings.forEach(warn);
  const rows = planRows(outline.plan).map(([name, value, from]) => [name, from, value]);
  printResult(flags, outline, () => `\n${table([['setting', 'from', 'value'], ...rows], 3)}`);
}

export const train: Command = withTrainFlags(
  command('train', 'train a model, and score it on people that it never saw'),
  true,
)
  // A dry run writes nothing, so it needs no folder.
  .on('option:dry-run', () => void train.setOptionValue('out', train.getOptionValue('out') ?? '.'))
  .action(async (paths: string[], flags: TrainFlags) => {
    if (flags.dryRun) return dryRun(paths, flags);
    const { runInTerminal } = await import('../run-in-terminal.js');
    const { isCrossValidation, isScored, trainInFolder } = await import('../../runs/run-folder.js');
    const result = await runInTerminal(paths, flags, trainInFolder);
    printResult(flags, result, () => {
      const text = isCrossValidation(result)
        ? crossValidationText(result)
        : isScored(result)
          ? metricsText(result)
          : `${unscoredText(result)}\nNo windows were held out, so there is no score.`;
      return `\n${text}\nSaved in ${flags.out}`;
    });
  });
