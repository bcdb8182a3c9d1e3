/**
 * Turns an embedded binary into running kernels. A kernel module imports its memory and brings no
 * data, so whoever supplies the memory owns every byte of it.
 */

export const PAGE_BYTES = 65536;

export function decodeBinary(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export function compileKernels(binary: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  try {
    return new WebAssembly.Module(binary);
  } catch (cause) {
    throw new Error(
      'imukit needs WebAssembly with SIMD, which this JavaScript engine lacks or forbids. ' +
        'Use Node 20, Chrome 115, Firefox 89, Safari 16.4 or later; ' +
        "a page with a Content-Security-Policy needs 'wasm-unsafe-eval'.",
      { cause },
    );
  }
}

export function instantiateKernels<Kernels>(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
): Kernels {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Kernels;
}

/** A memory that kernels can import: they declare the largest maximum, so it must state one too. */
export function createMemory(shared = false, initial = 1, maximum = 65536): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial, maximum, shared });
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new RangeError(
      'There is no address space for a WebAssembly memory. Each reserves about 10 GB and uses little of it, ' +
        'so lift any limit on virtual memory (ulimit -v unlimited), and limit real memory instead.',
      { cause },
    );
  }
}
