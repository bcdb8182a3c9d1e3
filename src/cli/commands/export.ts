/** `imukit export`: a model in another format. */
import { readFile } from 'node:fs/promises';
import { Option } from 'commander';
import { EXPORT_FORMATS, FORMATS, type ExportFormat } from '../../export/formats.js';
import { command, printResult, type OutputFlags } from '../output.js';

interface Flags extends OutputFlags {
  format: ExportFormat;
  out: string;
}

const kilobytes = (bytes: number): string => `${Math.round(bytes / 1000).toLocaleString('en')} KB`;

async function run(modelPath: string, flags: Flags): Promise<void> {
  const { exportModel } = await import('../../export/index.js');
  const { writeFileAtomic } = await import('../../io/atomic.js');
  const { checkNotAnInput } = await import('../../io/convert.js');
  const { readModel } = await import('../../runs/read-model.js');

  const { format, out } = flags;
  const { file, path, size } = await readModel(modelPath);
  await checkNotAnInput(out, [path]);
  const { files, notes } = await exportModel(await readFile(path), { format });
  const bytes = files[0].bytes.length;
  await writeFileAtomic(out, files[0].bytes);

  const { channels, rateHz, window } = file.preprocessing;
  const { classes } = file;
  const result = { out, format, bytes, sourceBytes: size, classes, channels, rateHz, window };
  printResult(flags, result, () =>
    [`Wrote ${out} (${kilobytes(bytes)}, from ${kilobytes(size)}).`, ...notes].join('\n'),
  );
}

const formats = EXPORT_FORMATS.map((name) => `${name}: ${FORMATS[name].summary}`).join('; ');

export const exportCommand = command('export', 'write a model in another format')
  .argument('<model>', 'a run folder or a model file')
  .addOption(new Option('--format <format>', formats).choices(EXPORT_FORMATS).makeOptionMandatory())
  .requiredOption('--out <file>', 'where to write it')
  .action(run);
