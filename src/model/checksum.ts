/** Detects accidental damage, which safetensors alone does not: any bits are valid weights. */
import { InputError } from '../errors.js';
import { bytesOf, decodeSafetensors, encodeSafetensors, type Safetensors } from './safetensors.js';
import { encodeUtf8 } from './utf8.js';

/**
 * FNV-1a's step on 32-bit words, with a rotation so that high bits spread too. Each step can be
 * undone, so a change to any one word always shows. Taking words makes it a quarter of the steps
 * of a table-driven CRC, which counts in the time to a first result.
 */
function mix(hash: number, words: Int32Array): number {
  for (let i = 0, length = words.length; i < length; i++) {
    hash = Math.imul(((hash << 13) | (hash >>> 19)) ^ words[i], 0x01000193);
  }
  return hash;
}

/** The last word is filled up with zeros. */
function mixBytes(hash: number, bytes: Uint8Array): number {
  const words = new Int32Array(Math.ceil(bytes.length / 4));
  bytesOf(words).set(bytes);
  return mix(hash, words);
}

/** Of the contents and not their order, so it survives being saved again by another program. */
export function checksumOf({ tensors, metadata }: Safetensors): string {
  let hash = 0x811c9dc5 | 0;
  for (const key of Object.keys(metadata).sort()) {
    hash = mixBytes(hash, encodeUtf8(`${key}=${metadata[key]}`));
  }
  for (const name of [...tensors.keys()].sort()) {
    hash = mixBytes(hash, bytesOf(tensors.get(name)!.data));
  }
  return (hash >>> 0).toString(16).padStart(8, '0');
}

export function encodeChecked({ tensors, metadata }: Safetensors): Uint8Array<ArrayBuffer> {
  const checksum = checksumOf({ tensors, metadata });
  return encodeSafetensors({ tensors, metadata: { ...metadata, checksum } });
}

/** Refuses a file of another format or a newer version, and a damaged one. `fix` says how to get a sound one. */
export function decodeChecked(
  bytes: Uint8Array,
  source: string,
  { name, newest, fix }: { name: string; newest: number; fix: string },
): Safetensors {
  const { tensors, metadata: all } = decodeSafetensors(bytes, source, ({ format, version }) => {
    if (format !== `imukit-${name}`)
      throw new InputError(`${source} is a safetensors file, but not an imukit ${name}. ${fix}`);
    const stated = `${source} has format version ${version}`;
    if (Number(version) > newest)
      throw new InputError(`${stated}, and this imukit reads up to ${newest}. Update imukit.`);
  });
  const { checksum, ...metadata } = all;
  if (checksum === checksumOf({ tensors, metadata })) return { tensors, metadata };
  throw new InputError(`${source} is damaged. Its contents do not match its checksum. ${fix}`);
}
