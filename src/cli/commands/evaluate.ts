/** `imukit evaluate`: a model's scores on labelled recordings. */
import { list } from '../arguments.js';
import { command, printResult, type OutputFlags } from '../output.js';
import { readOptions, tellNotices, withReadFlags, type ReadFlags } from '../read-flags.js';
import { scoreText } from '../score-text.js';

interface Flags extends OutputFlags, ReadFlags {
  out?: string;
  hop?: string;
  testSubjects?: string[];
}

async function run(modelPath: string, paths: string[], flags: Flags): Promise<void> {
  const { evaluate } = await import('../../evaluate/index.js');
  const { modelFilePath } = await import('../../evaluate/read-model.node.js');
  const { writeFileAtomic } = await import('../../io/atomic.js');
  const { checkNotAnInput } = await import('../../io/convert.js');

  if (flags.out) await checkNotAnInput(flags.out, [await modelFilePath(modelPath), ...paths]);
  const evaluation = await evaluate(modelPath, paths, {
    read: readOptions(flags),
    hop: flags.hop,
    testSubjects: flags.testSubjects?.join() === 'all' ? 'all' : flags.testSubjects,
  });
  tellNotices(evaluation.notices);
  if (flags.out) await writeFileAtomic(flags.out, `${JSON.stringify(evaluation, null, 2)}\n`);
  printResult(flags, evaluation, () =>
    scoreText(evaluation, evaluation.bySubject, evaluation.interval),
  );
}

export const evaluateCommand = withReadFlags(
  command('evaluate', 'score a model on labelled recordings')
    .argument('<model>', 'a run folder or a model file')
    .argument('<data...>', 'files, folders or zips')
    .option('--out <file>', 'also write the scores there, as JSON')
    .option(
      '--test-subjects <names>',
      "whom to score, or all (default: the data set's test side, or all)",
      list,
    )
    .option(
      '--hop <length>',
      "from one window to the next: samples, or 0.5s (default: the model's)",
    ),
).action(run);
