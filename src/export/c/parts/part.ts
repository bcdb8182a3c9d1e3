/** What an export has beyond its classifier. */
import type { Routine } from '../kernel.js';

/** One member of a struct. Wider types come first, which leaves the patch on a word boundary. */
export interface Member {
  declaration: string;
  bytes: number;
}

export interface Part {
  /** For the header. */
  declarations: string;
  /** Its public functions, which follow the classifier's. */
  routine: Routine;
  constantBytes: number;
  /** What it adds to a stream: members, and a statement that runs on each result. */
  stream?: { members: Member[]; statement: string; needs: Routine };
  /** Tells a person what it offers. */
  summary: string;
}
