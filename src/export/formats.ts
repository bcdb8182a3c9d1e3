/** Every export format. Each is loaded when it is asked for, so that the command line starts quickly. */
import type { Writer } from './format.js';

interface Format {
  summary: string;
  load: () => Promise<{ write: Writer }>;
}

export const FORMATS = {
  onnx: { summary: 'for ONNX Runtime and its like', load: () => import('./onnx.js') },
  int8: { summary: 'a model file of a quarter the size', load: () => import('./int8.js') },
} satisfies Record<string, Format>;

export type ExportFormat = keyof typeof FORMATS;

export const EXPORT_FORMATS = Object.keys(FORMATS) as ExportFormat[];
