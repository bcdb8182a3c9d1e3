import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

// Real recordings belong to their authors and are not part of the repository.
const ROOT =
  process.env.IMUKIT_REFERENCE_DATA ?? fileURLToPath(new URL('../../../shared', import.meta.url));

/** The path of a file of reference data. Where it is absent, skips the calling test and says so. */
export function referenceFile(context, path: string) {
  const full = join(ROOT, path);
  context.skip(!existsSync(full), `${path} is absent: set IMUKIT_REFERENCE_DATA to its folder`);
  return full;
}
