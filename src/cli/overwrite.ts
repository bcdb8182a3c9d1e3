/** Keeps `--out` from destroying what a command reads. */
import { realpath } from 'node:fs/promises';
import { InputError } from '../errors.js';

export async function refuseOverwrite(
  out: string | undefined,
  inputs: readonly (string | undefined)[],
): Promise<void> {
  const resolve = async (path?: string): Promise<string | undefined> =>
    path && realpath(path).catch(() => undefined);
  const target = await resolve(out);
  if (target && (await Promise.all(inputs.map(resolve))).includes(target)) {
    throw new InputError(`${out} is one of the files being read. Give --out another path.`);
  }
}
