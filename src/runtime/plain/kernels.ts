import type { RuntimeKernels } from '../../wasm/generated/runtime.js';
import type { PlainMemory } from './memory.js';

/** Some of the kernels of assembly/runtime.ts, where their arguments are described. */
export type PlainKernels<Names extends keyof RuntimeKernels> = (
  memory: PlainMemory,
) => Pick<RuntimeKernels, Names>;
