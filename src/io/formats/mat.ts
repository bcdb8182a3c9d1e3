/** The first variable of a MATLAB level 5 file (saved with -v6 or -v7): a matrix, text, or cells of text. */
import { inflateSync } from 'node:zlib';
import { printable, quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { MAX_WHOLE_BYTES, mostUnpacked, wholeAllowance } from '../files/limits.js';
import { readWhole } from '../files/source.js';
import type { Format } from '../part/part.js';
import { NUMBER_TYPES } from './npy.js';

export interface Matrix {
  rows: number;
  columns: number;
  at(row: number, column: number): number | string;
}

const HEADER_BYTES = 128;
const [MATRIX, COMPRESSED, UTF8] = [14, 15, 16];
const [CELL_CLASS, CHAR_CLASS, FIRST_NUMBER_CLASS, OBJECT_CLASS] = [1, 4, 6, 17];
const COMPLEX_FLAG = 0x800;
/** By the number that the format gives each type. 17 is UTF-16. */
const TYPES = ',i1,u1,i2,u2,i4,u4,f4,,f8,,,i8,u8,,,u1,u2'.split(',');

interface Element {
  type: number;
  data: Buffer;
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function* elementsOf(bytes: Buffer, little: boolean): Generator<Element> {
  const view = viewOf(bytes);
  for (let at = 0; at + 8 <= bytes.length;) {
    const tag = view.getUint32(at, little);
    // Data of up to four bytes shares its eight with the tag.
    const small = tag >>> 16;
    const [start, length] = small ? [at + 4, small] : [at + 8, view.getUint32(at + 4, little)];
    if (start + length > bytes.length) throw new RangeError('cut short');
    yield { type: tag & 0xffff, data: bytes.subarray(start, start + length) };
    at = small ? at + 8 : start + Math.ceil(length / 8) * 8;
  }
}

function numbersOf(
  { type, data }: Element,
  little: boolean,
): { count: number; at: (index: number) => number } {
  const [get, size, view] = [NUMBER_TYPES[TYPES[type]], Number(TYPES[type][1]), viewOf(data)];
  return { count: data.length / size, at: (index) => get(view, index * size, little) };
}

function matrixOf(bytes: Buffer, little: boolean, nested: boolean): Matrix {
  const elements = elementsOf(bytes, little);
  const next = (): Element => elements.next().value as Element;
  const [flags, dimensions] = [numbersOf(next(), little).at(0), numbersOf(next(), little)];
  const [kind, rows, columns] = [flags & 0xff, dimensions.at(0), dimensions.at(1)];
  if (dimensions.count !== 2 || flags & COMPLEX_FLAG || rows < 1 || columns < 1)
    throw new RangeError('no matrix');
  next();
  if (kind === CELL_CLASS && !nested) {
    const cells: (number | string)[] = [];
    while (cells.length < rows * columns) cells.push(matrixOf(next().data, little, true).at(0, 0));
    return { rows, columns, at: (row, column) => cells[column * rows + row] };
  }
  const element = next();
  const values = numbersOf(element, little);
  if (values.count < rows * columns) throw new RangeError('cut short');
  if (kind >= FIRST_NUMBER_CLASS)
    return { rows, columns, at: (row, column) => values.at(column * rows + row) };
  if (kind !== CHAR_CLASS) throw new RangeError('no matrix');
  const textOf = (row: number): string =>
    element.type === UTF8 && rows === 1
      ? element.data.toString()
      : Array.from({ length: columns }, (_, column) =>
          String.fromCharCode(values.at(column * rows + row)),
        ).join('');
  return { rows, columns: 1, at: textOf };
}

function firstVariable<Result>(
  file: string,
  bytes: Buffer,
  decode: (data: Buffer, little: boolean) => Result,
): Result {
  if (bytes.toString('latin1', 0, 10) === 'MATLAB 7.3') {
    throw new InputError(
      `${file} is a MATLAB 7.3 file, which is HDF5. Save it again with the option -v7.`,
    );
  }
  try {
    const order = bytes.toString('latin1', HEADER_BYTES - 2, HEADER_BYTES);
    if (order !== 'IM' && order !== 'MI') throw new RangeError('no header');
    const little = order === 'IM';
    let [element] = elementsOf(bytes.subarray(HEADER_BYTES), little);
    if (element.type === COMPRESSED) {
      const maxOutputLength = Math.floor(Math.min(mostUnpacked(bytes.length), wholeAllowance()));
      [element] = elementsOf(inflateSync(element.data, { maxOutputLength }), little);
    }
    if (element.type !== MATRIX) throw new RangeError('no matrix');
    return decode(element.data, little);
  } catch (cause) {
    // Every way in which the bytes can be wrong ends in a read past an end or of an unknown type.
    throw new InputError(
      `${file} is damaged, unpacks beyond the limit, or is no MATLAB matrix. Copy or download it again.`,
      { cause },
    );
  }
}

export function decodeMat(file: string, bytes: Buffer): Matrix {
  return firstVariable(file, bytes, (data, little) => matrixOf(data, little, false));
}

/** Says what the first variable is, and how to save it. An object has its name where a matrix has its shape. */
function adviceOn(bytes: Buffer, little: boolean): string {
  const [flags, second, third, fourth] = elementsOf(bytes, little);
  if ((numbersOf(flags, little).at(0) & 0xff) === OBJECT_CLASS) {
    const kind = printable(String(fourth.data));
    return `${quoted(String(second.data))} is a ${kind}. Save it as CSV with write${/table/.test(kind) ? kind : 'table'}`;
  }
  const { count, at } = numbersOf(second, little);
  const shape = Array.from({ length: Math.min(count, 8) }, (_, index) => at(index)).join(', ');
  return `${quoted(String(third.data))} has the shape [${shape}]. Save a recording as CSV with writematrix, or windows as .npz`;
}

/** Anyone's own MATLAB file does not say which variable is which sensor, so it is refused by name. */
export const otherMat: Format = {
  claims: ({ path, named }) => named && path.endsWith('.mat'),
  async open([source]) {
    const first = firstVariable(source.name, await readWhole(source, MAX_WHOLE_BYTES), adviceOn);
    throw new InputError(`${source.name} is a MATLAB file, whose first variable ${first}.`);
  },
};
