// Not imported from wasm/, so that this folder bundles as a chunk that needs no other.
const PAGE_FLOATS = 16384;

/** Stands in for a WebAssembly memory. Kernels take byte addresses, and index `floats` by `>> 2`. */
export class PlainMemory {
  floats = new Float32Array(PAGE_FLOATS);

  get buffer(): ArrayBuffer {
    return this.floats.buffer;
  }

  /** Grows by at least a half, since each growth copies everything. */
  grow(pages: number): void {
    const { floats } = this;
    const more = Math.max(pages * PAGE_FLOATS, floats.length >> 1);
    this.floats = new Float32Array(floats.length + more);
    this.floats.set(floats);
  }
}
