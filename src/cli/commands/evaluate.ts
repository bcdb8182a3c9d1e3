/** `imukit evaluate`: a model's scores on labelled recordings. */
import { counted } from '../../data/words.js';
import type { EventTrack } from '../../evaluate/events.js';
import { list } from '../arguments.js';
import { eventOptions, withEventFlags, type EventFlags } from '../event-flags.js';
import { command, printResult, type OutputFlags } from '../output.js';
import { readOptions, tellNotices, withReadFlags, type ReadFlags } from '../read-flags.js';
import { eventScoreText, scoreText } from '../score-text.js';

interface Flags extends OutputFlags, ReadFlags, EventFlags {
  out?: string;
  plot?: string;
  testSubjects?: string[];
}

/** Checks the path now, so that the scoring does not end in a refusal. */
async function plotterFor(
  path: string,
): Promise<(tracks: EventTrack[], classes: string[]) => Promise<void>> {
  const { checkPicturePath, writePicture } = await import('../../runs/write-report.js');
  const { tracksSvg } = await import('../../report/events.js');
  checkPicturePath(path);
  return (tracks, classes) =>
    writePicture(path, 'True events (black) and predicted ones', tracksSvg(tracks, classes).svg);
}

async function run(modelPath: string, paths: string[], flags: Flags): Promise<void> {
  const { evaluate } = await import('../../evaluate/index.js');
  const { modelFilePath } = await import('../../evaluate/read-model.node.js');
  const { writeFileAtomic } = await import('../../io/atomic.js');
  const { checkNotAnInput } = await import('../../io/convert.js');

  if (flags.out) await checkNotAnInput(flags.out, [await modelFilePath(modelPath), ...paths]);
  const plot = flags.plot === undefined ? undefined : await plotterFor(flags.plot);
  let tracks: EventTrack[] = [];
  const evaluation = await evaluate(modelPath, paths, {
    read: readOptions(flags),
    ...eventOptions(flags),
    onEvents: plot && ((found) => (tracks = found)),
    testSubjects: flags.testSubjects?.join() === 'all' ? 'all' : flags.testSubjects,
  });
  tellNotices(evaluation.notices);
  if (flags.out) await writeFileAtomic(flags.out, `${JSON.stringify(evaluation, null, 2)}\n`);
  const { events, classes, rejected } = evaluation;
  await plot?.(
    tracks,
    classes.map(({ name }) => name),
  );
  printResult(flags, evaluation, () =>
    [
      events && eventScoreText(events),
      scoreText(evaluation),
      rejected &&
        `Rejected: ${counted(rejected.uncertain, 'window')} as uncertain, and ${rejected.unknown.toLocaleString('en')} as unknown.`,
    ]
      .filter(Boolean)
      .join('\n\n'),
  );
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
      list,
    ),
).action(run);
