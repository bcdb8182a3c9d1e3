/** The backends by name. Reading this list loads none of them. */

export const BACKEND_NAMES = ['auto', 'wasm', 'cuda', 'webgpu'] as const;
