/** Reads the model that a path names: a model file, or a run folder that holds one. */
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { decodeModel, MODEL_FILE_NAME, type ModelFile } from '../model/file.js';

// Far above any model. A file of this size is data, given in the model's place.
const MOST_BYTES = 2 ** 29;

export async function modelFilePath(path: string): Promise<string> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  return isFolder ? join(path, MODEL_FILE_NAME) : path;
}

export async function readModel(
  path: string,
): Promise<{ file: ModelFile; path: string; size: number }> {
  const filePath = await modelFilePath(path);
  const isFolder = filePath !== path;
  let bytes: Uint8Array | undefined;
  try {
    if ((await stat(filePath)).size <= MOST_BYTES) bytes = await readFile(filePath);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code !== 'ENOENT') throw new InputError(`${filePath} cannot be read (${code}).`, { cause });
    throw new InputError(
      isFolder
        ? `${path} has no ${MODEL_FILE_NAME}. Give the folder of one finished run; folds and trials each have their own inside it.`
        : `${path} does not exist. Give a run folder or a model file.`,
    );
  }
  if (!bytes) throw new InputError(`${filePath} is too large to be a model.`);
  return { file: decodeModel(bytes, filePath), path: filePath, size: bytes.length };
}

/** The subjects that shaped a run's model, or none where `path` is no run folder. */
export async function trainingSubjectsOf(path: string): Promise<string[]> {
  try {
    const { split } = JSON.parse(await readFile(join(path, 'metrics.json'), 'utf8')) as {
      split: Record<'train' | 'validation', { subjects: string[] }>;
    };
    return [...split.train.subjects, ...split.validation.subjects];
  } catch {
    return [];
  }
}
