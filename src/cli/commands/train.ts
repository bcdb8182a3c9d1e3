import type { Command } from 'commander';
import { planRows } from '../../plan/describe.js';
import { mergeRunConfigs } from '../../train/run-config.js';
import { command, printResult, table, tell, warn } from '../output.js';
import { tellNotices } from '../read-flags.js';
import {
  crossValidationText,
  datasetText,
  metricsText,
  outlineText,
  unscoredText,
} from '../run-text.js';
import { configIn, withTrainFlags, type TrainFlags } from '../train-flags.js';

async function dryRun(paths: string[], flags: TrainFlags): Promise<void> {
  const { readData } = await import('../../io/read.js');
  const { readConfig } = await import('../../runs/config-file.js');
  const { configForFolder, dryRunOf } = await import('../../runs/run-folder.js');
  const given = mergeRunConfigs(
    flags.config ? await readConfig(flags.config, warn) : {},
    configIn(flags),
  );
  const config = flags.resume ? await configForFolder(flags.out, given, flags) : given;
  const dataset = await readData(paths, config.read);
  tellNotices(dataset.notices);
  tell(datasetText(dataset));
  const outline = await dryRunOf(dataset, config);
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
