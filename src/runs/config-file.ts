/** A run's options as a JSON file: what `--config` reads, and what a run folder keeps as config.json. */
import { readFile } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { writeFileAtomic } from '../io/atomic.js';
import { wideDecoder } from '../io/files/text.js';
import type { ReadOptions } from '../io/options.js';
import { checkOptions } from '../options/check.js';
import { count, isObject } from '../options/rules.js';
import { withDefaultsOf } from '../plan/defaults.js';
import { DEFAULTS_VERSION, FIT_OPTIONS } from '../plan/fit-options.js';
import { RUN_OPTIONS, type RunConfig } from '../train/run-config.js';

/** The versions differ only in what an option that is left out means. */
export const CONFIG_VERSION = DEFAULTS_VERSION;

/** The same options, with each path that they name moved. */
export function withReadPaths(read: ReadOptions, move: (path: string) => string): ReadOptions {
  const { labels, layout } = read;
  return {
    ...read,
    ...(labels && { labels: move(labels) }),
    ...(typeof layout === 'string' && { layout: move(layout) }),
  };
}

/** In a file, paths are relative to the file. */
function withPaths(config: RunConfig, move: (path: string) => string): RunConfig {
  const { from, read } = config;
  return {
    ...config,
    ...(from && { from: move(from) }),
    ...(read && { read: withReadPaths(read, move) }),
  };
}

function decoded(bytes: Uint8Array): string {
  const decode = wideDecoder(bytes);
  return decode ? decode(bytes) + decode() : new TextDecoder().decode(bytes);
}

/** A JSON object and, apart from it, its `version`. A file with none is of version 1, and gets a warning. */
export async function readVersioned(
  path: string,
  onWarning = (message: string): void => process.emitWarning(message),
): Promise<{ version: number; value: Record<string, unknown> }> {
  const text = await readFile(path).then(decoded, (cause: NodeJS.ErrnoException) => {
    const reason = cause.code === 'ENOENT' ? 'there is no such file' : cause.message;
    throw new InputError(`${path} cannot be read: ${reason}.`, { cause });
  });
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    const { message } = cause as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split('\n').length},` : '';
    throw new InputError(`${path}${line} is not JSON: ${message}.`, { cause });
  }
  if (!isObject(value)) {
    throw new InputError(
      `${path} must hold one JSON object, such as { "version": ${CONFIG_VERSION}, "epochs": 10 }.`,
    );
  }
  const { version = 1, ...rest } = value;
  const stated = `${path} has format version ${JSON.stringify(version)}`;
  if (typeof version === 'string' && /^\s*\d+\s*$/.test(version))
    throw new InputError(
      `${stated}, which is text. Write the number without quotes: "version": ${Number(version)}.`,
    );
  if (typeof version !== 'number' || !count.accepts(version))
    throw new InputError(`${stated}. Write a whole number from 1 to ${CONFIG_VERSION}.`);
  if (!FIT_OPTIONS.defaults.accepts(version))
    throw new InputError(
      `${stated}, and this imukit reads up to ${CONFIG_VERSION}. Update imukit.`,
    );
  if (!('version' in value || 'defaults' in value)) {
    onWarning(
      `${path} states no "version", so it has the defaults of the first release, such as the model cnn. ` +
        `Add "version": ${CONFIG_VERSION} for today's, or "version": 1 to keep those.`,
    );
  }
  return { version, value: rest };
}

/** `onWarning` hears of a file that states no version. The default is a process warning. */
export async function readConfig(
  path: string,
  onWarning?: (message: string) => void,
): Promise<RunConfig> {
  const { version, value } = await readVersioned(path, onWarning);
  const config = checkOptions(path, RUN_OPTIONS, withDefaultsOf(version, value));
  return withPaths(config, (inner) => resolve(dirname(path), inner));
}

export function isRunConfig(path: string): Promise<boolean> {
  return readConfig(path, () => {}).then(Boolean, () => false);
}

export function writeJson(path: string, value: unknown): Promise<void> {
  return writeFileAtomic(path, `${JSON.stringify(value, null, 2)}\n`);
}

export function writeConfig(path: string, config: RunConfig): Promise<void> {
  return writeJson(path, {
    version: CONFIG_VERSION,
    ...withPaths(config, (inner) => relative(dirname(path), inner)),
  });
}
