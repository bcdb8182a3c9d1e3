/**
 * UniMiB SHAR (Micucci, Mobilio and Napoletano): windows around peaks of acceleration at 50 Hz. The
 * 2016 release has x, y and z on three rows of 51; the later one has them side by side, 151 each.
 */
import { InputError } from '../../errors.js';
import { MAX_WHOLE_BYTES } from '../files/limits.js';
import { sibling } from '../files/list.js';
import { fileName, readWhole, type Source } from '../files/source.js';
import type { Context } from '../part/context.js';
import type { Format, Part } from '../part/part.js';
import { decodeMat, type Matrix } from './mat.js';
import { precutPreset, triadNames, type Window, windowsPart } from './windows.js';

const DATA = /^(acc|adl|fall|two_classes)_data\.mat$/;
const RATE_HZ = 50;
const SIDE_BY_SIDE_COLUMNS = 453;
/** `acc` is the other two together, and `two_classes` is the same again with coarser labels. */
const PREFERENCE = [['acc'], ['adl', 'fall'], ['two_classes']];

async function load(source: Source): Promise<Matrix> {
  return decodeMat(source.name, await readWhole(source, MAX_WHOLE_BYTES));
}

/** The names are a column in 2016, and later two rows, of descriptions and of short names. */
function className(names: Matrix | undefined, code: number): string {
  if (!names || !Number.isInteger(code) || code < 1 || code > Math.max(names.rows, names.columns))
    return String(code);
  return String(
    names.rows > names.columns ? names.at(code - 1, 0) : names.at(names.rows - 1, code - 1),
  );
}

async function splitPart(
  source: Source,
  all: readonly Source[],
  context: Context,
): Promise<[Part, number]> {
  const beside = async (kind: string): Promise<Matrix | undefined> => {
    const file = await sibling(source, fileName(source).replace('_data', kind), all);
    return file && load(file);
  };
  const [data, labels, names] = [
    await load(source),
    await beside('_labels'),
    await beside('_names'),
  ];
  const sideBySide = data.columns === SIDE_BY_SIDE_COLUMNS;
  const [length, step] = sideBySide ? [data.columns / 3, 1] : [data.columns, 3];
  if (data.rows % step !== 0 || typeof data.at(0, 0) !== 'number') {
    throw new InputError(
      `${source.name} is ${data.rows} x ${data.columns}, which is neither layout of UniMiB SHAR.`,
    );
  }
  if (
    labels &&
    ((labels.rows !== data.rows && labels.rows !== data.rows / step) || labels.columns < 2)
  ) {
    throw new InputError(
      `${source.name} has ${data.rows} rows, and its labels are ${labels.rows} x ${labels.columns}. Take both from one release.`,
    );
  }
  const text = 'its _labels.mat is not beside it, so it has no labels or subjects';
  if (!labels) context.notices.warn('labels', source.name, text);
  function* windows(): Generator<Window> {
    for (let row = 0; row < data.rows; row += step) {
      const samples = Float32Array.from({ length: 3 * length }, (_, at) => {
        const [t, axis] = [Math.floor(at / 3), at % 3];
        return (sideBySide ? data.at(row, axis * length + t) : data.at(row + axis, t)) as number;
      });
      const own = labels?.rows === data.rows ? row : row / step;
      yield {
        samples,
        label: labels && className(names, Number(labels.at(own, 0))),
        subject: labels && String(labels.at(own, 1)),
      };
    }
  }
  const known = { labelled: labels !== undefined, hasSubjects: labels !== undefined };
  const file = { ...known, source, names: triadNames('acc', 'm/s2'), rateHz: RATE_HZ, windows };
  return [windowsPart(file, context), length];
}

export const unimib: Format = {
  claims: (source) => DATA.test(fileName(source)),
  ownsFolder: true,
  async open(claimed, context, all) {
    const chosen = PREFERENCE.map((kinds) =>
      claimed.filter((source) => kinds.includes(DATA.exec(fileName(source))![1])),
    );
    const found: [Part, number][] = [];
    for (const source of chosen.find((sources) => sources.length > 0)!)
      found.push(await splitPart(source, all, context));
    return {
      parts: found.map(([part]) => part),
      preset: precutPreset('UniMiB SHAR', found[0][1], RATE_HZ),
    };
  },
};
