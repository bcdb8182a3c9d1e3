/** What an export format takes and gives. */
import type { ModelFile } from '../model/file.js';

export interface ExportedFile {
  /** Inside the export's folder, with `/` between its parts. */
  path: string;
  bytes: Uint8Array;
}

export interface Exported {
  files: ExportedFile[];
  /** Lines that tell a person what was made and how to use it. */
  notes: string[];
}

export type Writer = (model: ModelFile) => Exported;
