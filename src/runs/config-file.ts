/** A run's options as a JSON file: what `--config` reads, and what a run folder keeps as config.json. */
import { readFile } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { DEFAULTS_VERSION } from '../plan/fit-options.js';
import { writeFileAtomic } from '../io/atomic.js';
import { checkOptions } from '../options/check.js';
import { RUN_OPTIONS, type RunConfig } from '../train/run-config.js';

/** The versions differ only in what an option that is left out means. */
export const CONFIG_VERSION = DEFAULTS_VERSION;

/** In a file, paths are relative to the file. */
function withPaths(config: RunConfig, move: (path: string) => string): RunConfig {
  const { from, read } = config;
  return {
    ...config,
    ...(from && { from: move(from) }),
    ...(read?.labels && { read: { ...read, labels: move(read.labels) } }),
  };
}

/** A JSON object and, apart from it, its `version`. A file with none is of version 1. */
export async function readVersioned(
  path: string,
  newest: number,
): Promise<{ version: number; value: Record<string, unknown> }> {
  const text = await readFile(path, 'utf8').catch((cause: NodeJS.ErrnoException) => {
    const reason = cause.code === 'ENOENT' ? 'there is no such file' : cause.message;
    throw new InputError(`${path} cannot be read: ${reason}.`, { cause });
  });
  let value: unknown;
  try {
    value = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (cause) {
    const { message } = cause as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split('\n').length},` : '';
    throw new InputError(`${path}${line} is not JSON: ${message}.`, { cause });
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new InputError(`${path} must hold one JSON object, such as { "epochs": 10 }.`);
  }
  const { version = 1, ...rest } = value as Record<string, unknown>;
  if (typeof version !== 'number' || version > newest) {
    throw new InputError(
      `${path} has format version ${JSON.stringify(version)}, and this imukit reads up to ${newest}. Update imukit.`,
    );
  }
  return { version, value: rest };
}

/** The options of an older file, made to keep the defaults that it had. */
export function withDefaultsOf(version: number, options: object = {}): Record<string, unknown> {
  return { ...(version < DEFAULTS_VERSION && { defaults: 1 }), ...options };
}

export async function readConfig(path: string): Promise<RunConfig> {
  const { version, value } = await readVersioned(path, CONFIG_VERSION);
  const config = checkOptions(path, RUN_OPTIONS, withDefaultsOf(version, value));
  return withPaths(config, (inner) => resolve(dirname(path), inner));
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
