/** Whether a memory is shared is one bit of a module's binary. This sets it, so one build serves both. */

const IMPORT_SECTION = 2;
const MEMORY_SECTION = 5;
const MEMORY_IMPORT = 2;
const HAS_MAXIMUM = 1;
const SHARED = 2;

/** A page has no shared memory unless it is cross-origin isolated. */
export function canShareMemory(): boolean {
  return typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false;
}

export function isShared(memory: WebAssembly.Memory): boolean {
  return !(memory.buffer instanceof ArrayBuffer);
}

/** A copy of a module that defines its memory, or whose first import is its memory. */
export function withSharedMemory(binary: Uint8Array): Uint8Array<ArrayBuffer> {
  let offset = 8; // past the magic number and the version
  const readNumber = (): number => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = binary[offset++];
      value += (byte & 0x7f) * 2 ** shift;
      if (!(byte & 0x80)) return value;
    }
  };
  const skipName = (): void => {
    const length = readNumber();
    offset += length;
  };
  const reachLimits = (section: number): boolean => {
    if (section !== MEMORY_SECTION && section !== IMPORT_SECTION) return false;
    readNumber(); // the count of entries
    if (section === MEMORY_SECTION) return true;
    skipName();
    skipName();
    return binary[offset++] === MEMORY_IMPORT;
  };
  while (offset < binary.length) {
    const section = binary[offset++];
    const size = readNumber();
    const end = offset + size;
    if (reachLimits(section) && binary[offset] === HAS_MAXIMUM) {
      const copy = new Uint8Array(binary);
      copy[offset] |= SHARED;
      return copy;
    }
    offset = end;
  }
  throw new Error('The WebAssembly module has no memory that could be shared.');
}
