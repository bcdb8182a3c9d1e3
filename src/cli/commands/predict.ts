/** `imukit predict`: a label for each window, written as the recordings are read. */
import { once } from 'node:events';
import { Option } from 'commander';
import type { Progress } from '../../evaluate/predict.js';
import type { Timeline } from '../../report/timeline.js';
import { count, fraction } from '../arguments.js';
import { command, printResult, tell, warn, type OutputFlags } from '../output.js';
import { csvPieces, jsonPieces, totalsText, type Row } from '../prediction-text.js';
import { readOptions, tellNotices, withReadFlags, type ReadFlags } from '../read-flags.js';

interface Flags extends OutputFlags, ReadFlags {
  out?: string;
  plot?: string;
  hop?: string;
  smooth?: number;
  threshold?: number;
  segments?: boolean;
  probabilities?: boolean;
  recordingColumn?: boolean;
}

/** A live stream has no end but Ctrl-C, which must not lose what has been predicted. */
async function* untilInterrupted<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
  const iterator = items[Symbol.asyncIterator]();
  let interrupted = false;
  let wake = (): void => {};
  process.once('SIGINT', () => {
    interrupted = true;
    wake();
  });
  while (!interrupted) {
    const next = await new Promise<IteratorResult<Item> | void>((resolve, reject) => {
      wake = resolve;
      iterator.next().then(resolve, reject);
    });
    if (!next || next.done) break;
    yield next.value;
  }
  process.stdin.destroy();
}

/** Checks the path now, so that a long prediction does not end in a refusal. */
async function timelineFor(
  path: string,
): Promise<Pick<Timeline, 'add'> & { write(classes: readonly string[]): Promise<void> }> {
  const { checkPicturePath, writePicture } = await import('../../runs/write-report.js');
  const { MOST_RECORDINGS, Timeline } = await import('../../report/timeline.js');
  checkPicturePath(path);
  const timeline = new Timeline();
  return {
    add: (name, segments) => timeline.add(name, segments),
    async write(classes) {
      await writePicture(path, 'Timeline of activities', timeline.svg(classes));
      if (timeline.cut) warn(`${path} shows only the first ${MOST_RECORDINGS} recordings`);
    },
  };
}

async function run(modelPath: string, paths: string[], flags: Flags): Promise<void> {
  const { spanSamples } = await import('../../data/cut.js');
  const { Predictor } = await import('../../evaluate/predict.js');
  const { readModel } = await import('../../runs/read-model.js');
  const { writeFileAtomic } = await import('../../io/atomic.js');
  const { checkNotAnInput } = await import('../../io/convert.js');
  const { holdsPredictions } = await import('../../io/labels/predictions.js');
  const { openForModel } = await import('../../io/open.js');
  const { checkClassifier } = await import('../../model/file.js');
  const { createModel } = await import('../../runtime/model.js');

  const { out, plot } = flags;
  const timeline = plot === undefined ? undefined : await timelineFor(plot);
  const { file, path } = await readModel(modelPath);
  checkClassifier(file, path);
  // Reading passes over earlier predictions in a folder, so they may be replaced.
  if (out && !(await holdsPredictions(out))) await checkNotAnInput(out, [path, ...paths]);
  const model = createModel(file);
  const predictor = new Predictor(model, {
    hop: spanSamples('--hop', flags.hop ?? model.hop, model.rateHz),
    smoothWindows: flags.smooth,
    threshold: flags.threshold,
  });
  const data = await openForModel(paths, file.preprocessing, readOptions(flags));
  const live = paths.includes('-');

  async function* rowsOf(steps: AsyncIterable<Progress>): AsyncGenerator<Row[]> {
    for await (const { recording, predictions, segments } of steps) {
      // Repairs wait for the end, since their counts are still growing.
      if (live) tellNotices(data.notices.filter((notice) => notice.count === undefined));
      timeline?.add(recording, segments);
      const rows = flags.segments ? segments : predictions;
      if (rows.length > 0) yield rows.map((row) => ({ ...row, recording }));
    }
  }
  const chunks = live ? untilInterrupted(data.chunks()) : data.chunks();
  const rows = rowsOf(predictor.run(chunks, data.preset?.precut));
  const columns = {
    recording: flags.recordingColumn ?? data.files > 1,
    classes: flags.probabilities ? model.classes : [],
  };
  const json = out ? out.toLowerCase().endsWith('.json') : flags.json;
  const key = flags.segments ? 'segments' : 'predictions';
  const pieces = json
    ? jsonPieces(rows, columns, key, () => predictor.outcome)
    : csvPieces(rows, columns);
  try {
    if (out) await writeFileAtomic(out, pieces);
    else
      for await (const piece of pieces)
        if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  } finally {
    tellNotices(data.notices);
  }

  const { outcome } = predictor;
  tellNotices(predictor.notices);
  if (outcome.recordings > 1 && !columns.recording && !json) {
    warn(
      `these are ${outcome.recordings} recordings, each timed from its own start; --recording-column names them`,
    );
  }
  await timeline?.write(model.classes);
  const summary = `${totalsText(outcome)}\n\n${outcome.windows.toLocaleString('en')} windows`;
  if (out) printResult(flags, { out, ...outcome }, () => `${summary}. Wrote ${out}.`);
  else if (!json) tell(`\n${summary}.`);
}

export const predictCommand = withReadFlags(
  command('predict', 'label each window of a recording, or of a live stream')
    .argument('<model>', 'a run folder or a model file')
    .argument('<data...>', 'files, folders or zips; - reads standard input as it arrives')
    .option('--out <file>', 'a .csv or .json file (default: standard output)')
    .option('--plot <file>', 'draw a timeline of the activities, as .svg or .html')
    .option(
      '--hop <length>',
      "from one window to the next: samples, or 0.5s (default: the model's)",
    )
    .option('--smooth <windows>', 'average the probabilities of this many latest windows', count)
    .option(
      '--threshold <confidence>',
      'under this, from 0 to 1, the label is "uncertain"',
      fraction,
    )
    .option('--segments', 'a row for each span of one activity, not for each window')
    .addOption(new Option('--probabilities', 'add a column for each class').conflicts('segments'))
    .option('--recording-column', 'name the recording in each row (default: for several files)'),
).action(run);
