/** The `.ts` format of the UEA archive and sktime: one case on each line, its dimensions between colons. */
import { quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { memoryAllowance, sizeText } from '../files/limits.js';
import { NotARecording, type Source } from '../files/source.js';
import { textLines } from '../files/text.js';
import { type Context, openEach } from '../part/context.js';
import type { Format } from '../part/part.js';
import { isMissing, numberOf } from '../table/numbers.js';
import { assumedNames, assumedRate, precutPreset, type Window, windowsPart } from './windows.js';

const STYLE = { mark: '.', grouped: false } as const;

function samplesOf(
  dimensions: readonly string[],
  fault: (cause: string) => InputError,
): Float32Array {
  const series = dimensions.map((dimension) => dimension.split(','));
  if (series.some(({ length }) => length !== series[0].length))
    throw fault('its dimensions differ in length');
  const samples = new Float32Array(series.length * series[0].length);
  series.forEach((cells, c) =>
    cells.forEach((cell, t) => {
      const value = numberOf(cell, STYLE);
      if (Number.isNaN(value) && !isMissing(cell.trim()))
        throw fault(`${quoted(cell)} is no number`);
      samples[t * series.length + c] = value;
    }),
  );
  return samples;
}

async function readCases(
  source: Source,
  { options }: Context,
): Promise<{ cases: Window[]; width: number }> {
  const tags = new Map<string, string>();
  const cases: Window[] = [];
  let [width, bytes] = [0, 0];
  for await (const [raw, number] of textLines(source, options.encoding)) {
    const line = raw.trim();
    const fault = (cause: string): InputError =>
      new InputError(`${source.name}, line ${number}: ${cause}.`);
    if (line === '' || /^[#%]/.test(line)) continue;
    if (!tags.has('data')) {
      const [, tag, value] = /^@(\w+)\s*(\w*)/.exec(line.toLowerCase()) ?? [];
      if (!tag) break;
      tags.set(tag, value);
      if (tag === 'timestamps' && value === 'true')
        throw fault('series with timestamps are not read. Save them as CSV');
      continue;
    }
    const dimensions = line.split(':');
    const label = tags.get('classlabel') === 'true' ? dimensions.pop() : undefined;
    if (tags.get('targetlabel') === 'true') dimensions.pop();
    width ||= Number(tags.get('dimensions')) || dimensions.length;
    if (dimensions.length !== width || width === 0)
      throw fault(
        `${dimensions.length} dimensions where ${width} belong. The file may be cut short`,
      );
    const samples = samplesOf(dimensions, fault);
    if ((bytes += samples.byteLength + 200) > memoryAllowance())
      throw fault(`the cases take more than ${sizeText(memoryAllowance())}`);
    cases.push({ samples, label, heldOut: /_TEST\.ts$/i.test(source.path) });
  }
  // In a folder, a .ts file may as well be TypeScript.
  if (!cases[0]) throw new NotARecording(source.name, 'has no cases under an @data line', 'none');
  return { cases, width };
}

export const uea: Format = {
  claims: ({ path }) => /\.ts$/i.test(path),
  async open(claimed, context) {
    let [shortest, rateHz] = [Infinity, 0];
    const parts = await openEach(claimed, context, async (source, own) => {
      const { cases, width } = await readCases(source, own);
      for (const { samples } of cases) shortest = Math.min(shortest, samples.length / width);
      rateHz = assumedRate(source.name, own);
      const names = assumedNames(source.name, width, own);
      const windows = (): Window[] =>
        cases.map((one) => ({ ...one, samples: one.samples.slice() }));
      const labelled = cases[0].label !== undefined;
      return [windowsPart({ source, names, rateHz, labelled, hasSubjects: false, windows }, own)];
    });
    return { parts, preset: precutPreset('UEA', shortest, rateHz) };
  },
};
