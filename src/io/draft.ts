/** Writes the layout that would be used, to be edited, even where the data cannot be read without one. */
import { existsSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { InputError } from '../errors.js';
import { SCHEMA, writeLayout } from './layout/file.js';
import { type DataStream, openParts } from './open.js';
import type { Purpose, ReadOptions } from './options.js';

/** The keys of an entry that an error can ask for, each under the name of its flag. */
const ASKED = /--(rate|columns|units|time-unit|date-order|decimal|encoding)\b/g;

/** Gives the data as the draft reads it, or else the error that the draft must be edited to settle. */
export async function draftLayout(
  paths: readonly string[],
  out: string,
  options: ReadOptions & Purpose,
): Promise<DataStream | InputError> {
  if (existsSync(out))
    throw new InputError(
      `${out} exists, and may have been edited. Remove it, or give another path.`,
    );
  let soFar: (() => { files?: object[] }) | undefined;
  let layout: { files?: object[] } | undefined;
  const onLayout = (get: () => object): unknown => (soFar = get);
  const result = await openParts(paths, { ...options, onLayout }).catch((error: unknown) => {
    if (!soFar || !(error instanceof InputError)) throw error;
    layout = soFar();
    const keys = [...error.message.matchAll(ASKED)].map(([, flag]) =>
      flag.replace(/-./, (one) => one[1].toUpperCase()),
    );
    const blank = Object.fromEntries(['pattern', ...keys].map((key) => [key, null]));
    layout.files = (layout.files?.[0] ? layout.files : [{}]).map((entry) => ({
      ...blank,
      ...entry,
    }));
    return error;
  });
  await writeLayout(out, {
    $schema: relative(dirname(out), SCHEMA),
    ...(result instanceof InputError ? layout : result.layout),
  });
  return result;
}
