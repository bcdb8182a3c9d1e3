/** `imukit export`: a model as ONNX, or as a small int8 model file. */
import { Option } from 'commander';
import { command, printResult, type OutputFlags } from '../output.js';

interface Flags extends OutputFlags {
  format: 'onnx' | 'int8';
  out: string;
}

const kilobytes = (bytes: number): string => `${Math.round(bytes / 1000).toLocaleString('en')} KB`;

async function run(modelPath: string, flags: Flags): Promise<void> {
  const { readModel } = await import('../../runs/read-model.js');
  const { encodeOnnx } = await import('../../export/onnx.js');
  const { writeFileAtomic } = await import('../../io/atomic.js');
  const { checkNotAnInput } = await import('../../io/convert.js');
  const { encodeModel } = await import('../../model/file.js');

  const { format, out } = flags;
  const { file, path, size } = await readModel(modelPath);
  await checkNotAnInput(out, [path]);
  const bytes = format === 'onnx' ? encodeOnnx(file) : encodeModel(file, { int8: true });
  await writeFileAtomic(out, bytes);

  const { channels, rateHz, window } = file.preprocessing;
  const { classes } = file;
  const result = {
    out,
    format,
    bytes: bytes.length,
    sourceBytes: size,
    classes,
    channels,
    rateHz,
    window,
  };
  printResult(flags, result, () =>
    format === 'onnx'
      ? [
          `Wrote ${out} (${kilobytes(bytes.length)}).`,
          `input   x [windows, ${window}, ${channels.length}] at ${rateHz} Hz, unscaled: ` +
            channels.map(({ name, unit }) => (unit ? `${name} (${unit})` : name)).join(', '),
          `output  probabilities [windows, ${classes.length}]: ${classes.join(', ')}`,
        ].join('\n')
      : `Wrote ${out} (${kilobytes(bytes.length)}, from ${kilobytes(size)}). It runs wherever the original does.`,
  );
}

export const exportCommand = command('export', 'write a model as ONNX, or at a quarter of its size')
  .argument('<model>', 'a run folder or a model file')
  .addOption(
    new Option('--format <format>', 'what to write')
      .choices(['onnx', 'int8'])
      .makeOptionMandatory(),
  )
  .requiredOption('--out <file>', 'where to write it')
  .action(run);
