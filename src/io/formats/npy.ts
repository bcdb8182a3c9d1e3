/** One array in NumPy's `.npy` format, versions 1 to 3. Pickled objects are never loaded. */
import { InputError } from '../../errors.js';
import { memoryAllowance, sizeText } from '../files/limits.js';

export interface NumpyArray {
  shape: number[];
  size: number;
  /** The element at an index in row-major order, whichever order the file has. */
  at(index: number): number | string;
}

type Getter = (view: DataView, at: number, little: boolean) => number;

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 31
      ? NaN
      : exponent === 0
        ? fraction * 2 ** -14
        : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

export const NUMBER_TYPES: Record<string, Getter> = {
  b1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: (view, at, little) => halfFloat(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};
/** NumPy itself refuses a longer header. */
const MAX_HEADER_BYTES = 10_000;

function textAt(view: DataView, start: number, length: number, little: boolean): string {
  let text = '';
  for (let i = 0; i < length; i++) {
    const point = view.getUint32(start + 4 * i, little);
    if (point === 0) break;
    text += point > 0x10ffff ? '\ufffd' : String.fromCodePoint(point);
  }
  return text;
}

export function decodeNpy(file: string, bytes: Buffer): NumpyArray {
  const damaged = (cause: string): InputError =>
    new InputError(`${file} ${cause}. Save it again with numpy.save or numpy.savez.`);
  if (bytes.length < 12 || bytes.toString('latin1', 0, 6) !== '\x93NUMPY' || bytes[6] > 3)
    throw damaged('is no NumPy array');
  const [from, length] = bytes[6] === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  const header = bytes.toString('latin1', from, from + Math.min(length, MAX_HEADER_BYTES));
  const [, order, kind, count] =
    /['"]descr['"]: ?['"]([<>|=]?)([a-zA-Z])(\d*)['"]/.exec(header) ?? [];
  const dimensions = /['"]shape['"]: ?\(([\d, L]*)\)/.exec(header)?.[1];
  if (kind === 'O')
    throw damaged(
      'holds Python objects, which only running its code could load; use numbers or strings',
    );
  const getter = NUMBER_TYPES[kind + count] as Getter | undefined;
  const itemBytes = Number(count) * (kind === 'U' ? 4 : 1);
  if (dimensions === undefined || !(itemBytes > 0) || !(getter ?? (kind === 'U' || kind === 'S'))) {
    throw damaged('is not a plain array of numbers or strings');
  }
  const shape = (dimensions.match(/\d+/g) ?? []).map(Number);
  const size = shape.reduce((a, b) => a * b, 1);
  if (size === 0) throw damaged('is empty');
  if (!(from + length + size * itemBytes <= bytes.length)) throw damaged('is cut short');
  if (4 * size > memoryAllowance())
    throw new InputError(
      `${file} takes more than ${sizeText(memoryAllowance())} in memory. Split it.`,
    );

  const view = new DataView(bytes.buffer, bytes.byteOffset + from + length, size * itemBytes);
  const little = order !== '>';
  const columnMajor = /['"]fortran_order['"]: ?True/.test(header);
  const placeOf = (index: number): number => {
    let place = 0;
    for (let axis = shape.length - 1; axis >= 0; index = Math.floor(index / shape[axis--])) {
      place = place * shape[axis] + (index % shape[axis]);
    }
    return place;
  };
  return {
    shape,
    size,
    at(index) {
      const start = (columnMajor ? placeOf(index) : index) * itemBytes;
      if (getter) return getter(view, start, little);
      if (kind === 'U') return textAt(view, start, itemBytes / 4, little);
      return Buffer.from(view.buffer, view.byteOffset + start, itemBytes)
        .toString()
        .split('\0', 1)[0];
    },
  };
}
