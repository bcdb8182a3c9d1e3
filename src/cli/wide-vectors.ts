/**
 * On x86, Node 24 can compile pairs of 128-bit vectors into 256-bit instructions, which makes matrix
 * products nearly twice as fast and gives the same bits. The switch is experimental and holds for the
 * whole process, so the command line sets it and the library leaves it to the program.
 */
import { setFlagsFromString } from 'node:v8';

const FLAG = '--experimental-wasm-revectorize';

export function widenVectors(): void {
  if (process.arch === 'x64' && process.versions.node.startsWith('24.')) {
    setFlagsFromString(FLAG);
    // For the processes that a sweep starts.
    process.execArgv.push(FLAG);
  }
}
