/** `imukit label`: a page for labelling recordings, or its suggestions alone. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Option } from 'commander';
import { counted, printable } from '../../data/words.js';
import { InputError } from '../../errors.js';
import type { Project } from '../../label/project.js';
import { count, wholeNumber } from '../arguments.js';
import { untilSignal } from '../interrupt.js';
import { command, type OutputFlags, printResult, table, tell } from '../output.js';
import { duration } from '../progress.js';
import { type ReadFlags, readOptions, tellNotices, withReadFlags } from '../read-flags.js';

interface Flags extends OutputFlags, ReadFlags {
  suggest?: number;
  video?: string;
  out: string;
  port?: number;
  open: boolean;
  seed: number;
}

const PROGRESS_MS = 3000;

function readingProgress(): (seconds: number) => void {
  let toldAt = performance.now();
  return (seconds) => {
    if (performance.now() - toldAt < PROGRESS_MS) return;
    toldAt = performance.now();
    tell(`Reading: ${duration(seconds)} of data so far`);
  };
}

async function suggest({ catalogue, file }: Project, wanted: number, flags: Flags): Promise<void> {
  const { Guide } = await import('../../label/guide/guide.js');
  const guide = new Guide(catalogue, flags.seed);
  await guide.learn(file.sheet.labels);
  const suggestions = guide.suggest(wanted).map(({ recording, start, end, guess }) => {
    return { file: catalogue.recordings[recording].name, start, end, guess };
  });
  const rows = suggestions.map(({ file, start, end, guess }) => [
    ...[printable(file), guess ?? '?'],
    ...[start.toFixed(3), end.toFixed(3)],
  ]);
  printResult(flags, { suggestions }, () =>
    rows.length > 0
      ? table([['file', 'guess', 'start', 'end'], ...rows], 2)
      : 'No unlabelled time is left.',
  );
}

/** The address is printed too, so a machine with no browser loses nothing. */
function openInBrowser(url: string): void {
  const openers: Partial<Record<string, string>> = { darwin: 'open', win32: 'explorer' };
  spawn(openers[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}

async function servePage(project: Project, flags: Flags): Promise<void> {
  const { serve } = await import('../../label/server/server.js');
  const { catalogue, file } = project;
  const serving = await serve(project, flags);
  const { url } = serving;
  await untilSignal('Stopped.', (signal, listen) => {
    listen();
    printResult(
      flags,
      { url },
      () => `Label ${counted(catalogue.recordings.length, 'recording')} at ${url}`,
    );
    tell(`Each change is saved to ${file.path}. Ctrl-C stops the server.`);
    if (flags.open && process.stdout.isTTY) openInBrowser(url);
    return once(signal, 'abort');
  });
  await serving.close();
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { openProject } = await import('../../label/project.js');
  const { closeSpool } = await import('../../label/recordings/spool.js');
  const { checkVideo } = await import('../../label/server/video.js');
  const { checkWritable } = await import('../../label/labels/file.js');
  const { labels, video } = flags;
  if (!labels)
    throw new InputError('Give --labels FILE, such as labels.csv. It need not exist yet.');
  if (!flags.suggest) await checkWritable(labels);
  if (video !== undefined) await checkVideo(video);
  const project = await openProject(paths, { ...readOptions(flags), labels }, readingProgress());
  try {
    tellNotices(project.notices);
    await (flags.suggest ? suggest(project, flags.suggest, flags) : servePage(project, flags));
  } finally {
    closeSpool(project.catalogue.spool);
  }
}

export const labelCommand = withReadFlags(
  command('label', 'label recordings in a local page, led to the stretches that teach a model most')
    .usage('<data...> --labels <file> [options]')
    .argument('<data...>', 'files, folders or zips of recordings')
    .addOption(
      new Option('--suggest <n>', 'no page: print the n stretches most worth labelling next')
        .argParser(count)
        .conflicts(['video', 'port', 'out']),
    )
    .option('--video <file>', 'a video to play beside the signals')
    .option('--out <folder>', "where the page's training runs go", 'runs')
    .option('--port <n>', 'the port on 127.0.0.1 (default: a free one)', wholeNumber)
    .option('--no-open', 'only print the address, and open no browser')
    .option('--seed <n>', 'decides the suggestions and the training', wholeNumber, 0),
).action(run);
