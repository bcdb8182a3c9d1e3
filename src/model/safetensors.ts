/**
 * The safetensors container: the length of a JSON header as 8 bytes, the header, and the tensors'
 * bytes end to end. It is little-endian, like every JavaScript engine in practice.
 */
import { InputError } from '../errors.js';
import { sizeOf } from './shapes.js';
import { decodeUtf8, encodeUtf8 } from './utf8.js';

const DTYPES = { F32: Float32Array, I8: Int8Array };

export interface StoredTensor {
  shape: readonly number[];
  data: Float32Array | Int8Array;
}

export interface Safetensors {
  tensors: Map<string, StoredTensor>;
  metadata: Record<string, string>;
}

interface Entry {
  dtype: keyof typeof DTYPES;
  shape: readonly number[];
  data_offsets: [number, number];
}

const LENGTH_BYTES = 8;

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

export function encodeSafetensors({ tensors, metadata }: Safetensors): Uint8Array<ArrayBuffer> {
  // The format allows no holes, so wide types go first to keep every tensor aligned.
  const ordered = [...tensors].sort(
    ([, a], [, b]) => b.data.BYTES_PER_ELEMENT - a.data.BYTES_PER_ELEMENT,
  );
  let size = 0;
  const entries = ordered.map(([name, { shape, data }]): [string, Entry] => {
    const dtype = data instanceof Int8Array ? 'I8' : 'F32';
    return [name, { dtype, shape, data_offsets: [size, (size += data.byteLength)] }];
  });
  const header = encodeUtf8(
    JSON.stringify({ __metadata__: metadata, ...Object.fromEntries(entries) }),
  );
  const start = LENGTH_BYTES + Math.ceil(header.length / 8) * 8;
  const bytes = new Uint8Array(start + size).fill(' '.charCodeAt(0), LENGTH_BYTES, start);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(start - LENGTH_BYTES), true);
  bytes.set(header, LENGTH_BYTES);
  ordered.forEach(([, { data }], index) => {
    bytes.set(bytesOf(data), start + entries[index][1].data_offsets[0]);
  });
  return bytes;
}

function isSizes(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => Number.isSafeInteger(item) && item >= 0);
}

/**
 * The tensors are copies. `source` names the file in messages. `checkMetadata` runs before any
 * tensor is read, so that a caller can turn away a foreign or newer file in its own words.
 */
export function decodeSafetensors(
  bytes: Uint8Array,
  source: string,
  checkMetadata?: (metadata: Record<string, string>) => void,
): Safetensors {
  if (bytes[LENGTH_BYTES] !== '{'.charCodeAt(0)) {
    throw new InputError(`${source} is not a safetensors file, which is what imukit writes.`);
  }
  const damaged = (how: string): InputError =>
    new InputError(`${source} is damaged: ${how}. Copy or download it again.`);
  // In two halves, since an older engine has no BigInt.
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const start = LENGTH_BYTES + view.getUint32(0, true) + view.getUint32(4, true) * 2 ** 32;
  if (start > bytes.length) throw damaged('it is cut short');

  let header: Record<string, unknown>;
  try {
    const text = decodeUtf8(bytes.subarray(LENGTH_BYTES, start));
    header = JSON.parse(text) as Record<string, unknown>;
  } catch {
    throw damaged('its header is not JSON');
  }
  const { __metadata__, ...entries } = header;
  const metadata = { ...(__metadata__ as Record<string, string> | undefined) };
  checkMetadata?.(metadata);

  const tensors = new Map<string, StoredTensor>();
  let total = 0;
  for (const [name, entry] of Object.entries(entries)) {
    const { dtype, shape, data_offsets: offsets } = { ...(entry as Entry) };
    if (!Object.hasOwn(DTYPES, dtype) || !isSizes(shape) || !isSizes(offsets)) {
      throw damaged(`"${name}" is not a float32 or int8 tensor`);
    }
    const size = sizeOf(shape) * DTYPES[dtype].BYTES_PER_ELEMENT;
    if (offsets[1] - offsets[0] !== size) throw damaged(`"${name}" does not fit its shape`);
    total += size;
    if (start + Math.max(total, offsets[1]) > bytes.length) throw damaged('it is cut short');
    const data = new DTYPES[dtype](sizeOf(shape));
    bytesOf(data).set(bytes.subarray(start + offsets[0], start + offsets[1]));
    tensors.set(name, { shape, data });
  }
  if (start + total < bytes.length) throw damaged('it goes on after its last tensor');
  return { tensors, metadata };
}
