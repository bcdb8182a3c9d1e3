import { percent } from '../../data/words.js';
import { wholeNumber } from '../arguments.js';
import { command, printResult, table, tell, type OutputFlags } from '../output.js';
import { datasetText, metricsText } from '../run-text.js';

interface DemoFlags extends OutputFlags {
  out?: string;
  overwrite?: boolean;
  seed: number;
}

export const demo = command('demo', 'train, evaluate and predict on simulated recordings')
  .option('--out <folder>', 'keep the run')
  .option('--overwrite', 'replace the run in the folder')
  .option('--seed <n>', 'for other simulated people', wholeNumber, 0)
  .action(async (flags: DemoFlags) => {
    const { demoData, runDemo } = await import('../../runs/demo.js');
    const { watched } = await import('../run-in-terminal.js');
    const data = demoData(flags.seed);
    tell('The data is simulated: invented people, each wearing the sensor at another angle.');
    tell(datasetText(data.dataset));
    const result = await watched((options) =>
      runDemo(data, flags.out, { ...options, overwrite: flags.overwrite }),
    );
    printResult(flags, result, () => {
      const rows = result.segments.map(({ start, end, label, confidence, truth }) => [
        ...[`${start.toFixed(0)} to ${end.toFixed(0)} s`, label, truth],
        percent(confidence),
      ]);
      return [
        `\n${metricsText(result)}`,
        'One more simulated person, streamed through the runtime:',
        table([['time', 'predicted', 'true', 'confidence'], ...rows], 3),
        'Simulated motion is easy, so this score says nothing about real recordings. To train on yours:\n  imukit train DATA --out run',
      ].join('\n\n');
    });
  });
