/** `imukit evaluate`: a model's scores on labelled recordings. */
import type { EventTrack } from '../../evaluate/events.js';
import { listOrAll } from '../arguments.js';
import { eventOptions, withEventFlags, type EventFlags } from '../event-flags.js';
import { asking } from '../ask.js';
import { command, printResult, type OutputFlags } from '../output.js';
import { readOptions, tellNotices, withReadFlags, type ReadFlags } from '../read-flags.js';
import { scoreText } from '../score-text.js';

interface Flags extends OutputFlags, ReadFlags, EventFlags {
  out?: string;
  plot?: string;
  testSubjects?: string[] | 'all';
}

async function run(modelPath: string, paths: string[], flags: Flags): Promise<void> {
  const { evaluate } = await import('../../evaluate/index.js');
  const { modelFilePath } = await import('../../evaluate/read-model.node.js');
  const { writeFileAtomic } = await import('../../io/atomic.js');
  const { checkPicturePath, writePicture } = await import('../../runs/write-report.js');
  const { checkNotAnInput } = await import('../../io/convert.js');

  if (flags.out) await checkNotAnInput(flags.out, [await modelFilePath(modelPath), ...paths]);
  const { plot } = flags;
  if (plot !== undefined) checkPicturePath(plot);
  let tracks: EventTrack[] = [];
  const evaluation = await evaluate(modelPath, paths, {
    read: asking(readOptions(flags)),
    ...eventOptions(flags),
    onEvents: plot ? (found) => (tracks = found) : undefined,
    testSubjects: flags.testSubjects,
  });
  tellNotices(evaluation.notices);
  if (flags.out) await writeFileAtomic(flags.out, `${JSON.stringify(evaluation, null, 2)}\n`);
  if (plot) {
    const { tracksSvg } = await import('../../report/events.js');
    const classes = evaluation.classes.map(({ name }) => name);
    await writePicture(
      plot,
      'True events (black) and predicted ones',
      tracksSvg(tracks, classes).svg,
    );
  }
  printResult(flags, evaluation, () => scoreText(evaluation));
}

export const evaluateCommand = withReadFlags(
  withEventFlags(command('evaluate', 'score a model on labelled recordings'))
    .argument('<model>', 'a run folder or a model file')
    .argument('<data...>', 'files, folders or zips')
    .option('--out <file>', 'also write the scores there, as JSON')
    .option('--events', 'also score events (default: where a recording changes its label)')
    .option('--plot <file>', 'draw the true events against the predicted ones, as .svg or .html')
    .option(
      '--test-subjects <names>',
      "whom to score, or all (default: the data set's test side, or all)",
      listOrAll,
    ),
).action(run);
