/** `imukit augment`: writes augmented windows, and a picture of what changed. */
import { Option } from 'commander';
import { counted } from '../../data/words.js';
import { LABEL_RULES, type LabelRule } from '../../signal/windows.js';
import { count, list, wholeNumber } from '../arguments.js';
import { command, printResult, type OutputFlags } from '../output.js';
import { readOptions, tellNotices, withReadFlags, type ReadFlags } from '../read-flags.js';

interface Flags extends OutputFlags, ReadFlags {
  augment: string;
  out: string;
  copies: number;
  seed: number;
  plot?: string;
  channels?: string[];
  window?: string;
  hop?: string;
  labelRule?: LabelRule;
  peaks?: boolean;
}

export const augmentCommand = withReadFlags(
  command('augment', 'write augmented windows, to train on elsewhere')
    .argument('<data...>', 'files, folders or zips')
    .requiredOption('--augment <spec>', 'such as "rotate(maxDegrees=25),resample"')
    .requiredOption('--out <file>', 'ends in .npz or .csv')
    .option('--copies <n>', 'augmented copies of each window', count, 1)
    .option('--seed <n>', 'the same seed writes the same bytes', wholeNumber, 0)
    .option('--plot <file>', 'a picture of windows before and after; ends in .svg or .html')
    .option('--channels <names>', 'channels, sensors or positions to keep (default: all)', list)
    .option('--window <length>', 'samples, or a duration such as 2.56s')
    .option('--hop <length>', 'from one window to the next')
    .addOption(new Option('--label-rule <rule>', "a window's label").choices(LABEL_RULES))
    .option('--peaks', 'centre windows on peaks of acceleration'),
  'resample to this rate',
).action(async (data: string[], flags: Flags) => {
  const { parseAugment } = await import('../../augment/parse.js');
  const { augmentData } = await import('../../runs/augment-data.js');
  const { out, copies, seed, plot, channels, window, hop, labelRule, peaks, rate: rateHz } = flags;
  const cut = { channels, window, hop, labelRule, peaks, rateHz };
  const augment = parseAugment(flags.augment);
  const result = await augmentData(data, out, {
    ...cut,
    augment,
    copies,
    seed,
    plot,
    read: readOptions(flags),
  });
  tellNotices(result.notices);
  printResult(flags, result, () => {
    const [windows, time, width] = result.shape;
    const picture = plot ? `, and a picture to ${plot}` : '';
    return `Wrote ${counted(windows, 'window')} of ${time} x ${width} to ${out}${picture}`;
  });
});
