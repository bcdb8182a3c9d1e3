/** A sweep as data, and the config that each cell of its grid stands for. */
import { dirname, resolve } from 'node:path';
import { parseAugment } from '../../augment/parse.js';
import { InputError } from '../../errors.js';
import { checkOptions, type Given } from '../../options/check.js';
import {
  either,
  isObject,
  listOf,
  oneOf,
  recordOf,
  rule,
  text,
  textOf,
  wholeFrom,
} from '../../options/rules.js';
import { withDefaultsOf } from '../../plan/defaults.js';
import { REPEAT_OPTIONS } from '../../plan/options.js';
import { cellName, type Axis } from '../../report/sweep-result.js';
import { mergeRunConfigs, RUN_OPTIONS, type RunConfig } from '../../train/run-config.js';
import { readVersioned, withReadPaths } from '../config-file.js';

/** Far beyond what anyone can wait for, so a larger grid is a slip. */
const MOST_CELLS = 10_000;

const axisValues = rule<unknown[] | Record<string, Record<string, unknown>>>(
  'a list of values, or named sets of options',
  (value) =>
    Array.isArray(value)
      ? value.length > 0
      : isObject(value) && Object.values(value).every(isObject),
);

const SWEEP_OPTIONS = {
  title: text,
  /** Files, folders or zips. */
  data: either('a path, or a list of paths', text, listOf(text, 1)),
  /** What every run has, as in a run's config.json. */
  base: rule<Record<string, unknown>>('an object', isObject),
  /** An option or a `$variable` with its values, or any name with named sets of options. */
  grid: recordOf(axisValues),
  seeds: listOf(wholeFrom(0), 1),
  folds: REPEAT_OPTIONS.folds,
  rankBy: oneOf(['macroF1', 'accuracy']),
};

export type SweepDefinition = Given<typeof SWEEP_OPTIONS>;

export interface Cell {
  /** One for each axis. */
  labels: string[];
  config: RunConfig;
}

type Options = Record<string, unknown>;

interface Choice {
  label: string;
  options?: Options;
  variable?: [name: string, value: unknown];
}

const SET_ELSEWHERE = {
  seed: 'Give "seeds" beside "grid", such as [0, 1, 2]',
  trials: 'Give "seeds" beside "grid", such as [0, 1, 2]',
  folds: 'Give "folds" beside "grid"',
};

function choicesOf(name: string, values: unknown[] | Record<string, Options>): Choice[] {
  if (!Array.isArray(values)) {
    return Object.entries(values).map(([label, options]) => ({ label, options }));
  }
  const [, group, inner] = /^(\w+)\.(.+)$/.exec(name) ?? [];
  return values.map((value) => ({
    label: value === null ? 'default' : textOf(value),
    ...(name.startsWith('$')
      ? { variable: [name, value] }
      : { options: inner ? { [group]: { [inner]: value } } : { [name]: value } }),
  }));
}

/** With the variables put in, and without the options that are `null`. */
function filled(value: unknown, variables: Map<string, unknown>, used: Set<string>): unknown {
  const valueOf = (name: string): unknown => {
    used.add(name);
    return variables.has(name) ? variables.get(name) : name;
  };
  if (typeof value === 'string') {
    return /^\$\w+$/.test(value)
      ? valueOf(value)
      : value.replace(/\$\w+/g, (name) => textOf(valueOf(name)));
  }
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => filled(item, variables, used));
  return Object.fromEntries(
    Object.entries(value)
      .map(([name, item]): [string, unknown] => [name, filled(item, variables, used)])
      .filter(([, item]) => item !== null),
  );
}

function checked(options: unknown, hasFolds: boolean, owner: string): RunConfig {
  const refuse = (fault: string): never => {
    throw new InputError(`${owner}: ${fault}`);
  };
  for (const [name, fix] of Object.entries(SET_ELSEWHERE)) {
    if (name in (options as Options)) refuse(`"${name}" is not an option of a run here. ${fix}.`);
  }
  const config = checkOptions(owner, RUN_OPTIONS, options);
  if (config.testSubjects?.length === 0) refuse('a run with no test subjects has no score.');
  if (hasFolds && (config.testSubjects ?? config.split ?? config.validationSubjects?.[0])) {
    refuse('"folds" chooses the subjects. Leave out testSubjects, validationSubjects and split.');
  }
  try {
    parseAugment(config.augment ?? 'none');
  } catch (error) {
    refuse((error as Error).message);
  }
  return config;
}

/** Checks the whole sweep, so that a slip in its last cell does not wait hours to be found. */
export function gridOf(definition: unknown, source = 'The sweep'): { axes: Axis[]; cells: Cell[] } {
  const {
    base = {},
    grid = {},
    folds,
    seeds = [],
  } = checkOptions(source, SWEEP_OPTIONS, definition);
  const choices = Object.entries(grid).map(([name, values]) => choicesOf(name, values));
  const axes = Object.keys(grid).map((name, axis) => ({
    name,
    labels: choices[axis].map(({ label }) => label),
  }));
  for (const { name, labels } of [...axes, { name: 'seeds', labels: seeds.map(String) }]) {
    const twice = labels.find((label, index) => labels.indexOf(label) < index);
    if (twice !== undefined) throw new InputError(`${source}: "${name}" has ${twice} twice.`);
  }
  const size = choices.reduce((product, { length }) => product * length, 1);
  if (size === 0 || size > MOST_CELLS) {
    throw new InputError(`${source}: the grid has ${size} cells. Give from 1 to ${MOST_CELLS}.`);
  }
  if (choices.flat().some(({ options = {} }) => 'read' in options)) {
    throw new InputError(`${source}: the data is read once, so "read" belongs in "base".`);
  }

  const used = new Set<string>();
  const cells = choices
    .reduce<Choice[][]>(
      (rows, axis) => rows.flatMap((row) => axis.map((choice) => [...row, choice])),
      [[]],
    )
    .map((row) => {
      const changes = row.reduce((all, { options = {} }) => mergeRunConfigs(all, options), {});
      const variables = new Map(row.flatMap(({ variable }) => (variable ? [variable] : [])));
      const labels = row.map(({ label }) => label);
      const owner = row.length > 0 ? `${source} (${cellName(axes, labels)})` : source;
      const options = filled(mergeRunConfigs(base, changes), variables, used);
      return { labels, config: checked(options, folds !== undefined, owner) };
    });
  const idle = axes.find(({ name }) => name.startsWith('$') && !used.has(name));
  if (idle) throw new InputError(`${source}: no option uses ${idle.name}. Put it in one's text.`);
  return { axes, cells };
}

export interface Sweep extends SweepDefinition {
  /** What the paths in it are relative to. The default is the working folder. */
  root?: string;
}

/** Paths in the file are relative to the file. `onWarning` is as for `readConfig`. */
export async function readSweep(
  path: string,
  onWarning?: (message: string) => void,
): Promise<Sweep> {
  const { version, value: definition } = await readVersioned(path, onWarning);
  gridOf(definition, path);
  const base = withDefaultsOf(version, (definition.base ?? {}) as Record<string, unknown>);
  return { ...definition, base, root: resolve(dirname(path)) };
}

/** The data that a sweep names, and how to read it. */
export function sourceOf({ data = [], base, root = '.' }: Sweep): {
  paths: string[];
  read: RunConfig['read'];
} {
  const { read } = (base ?? {}) as RunConfig;
  return {
    paths: [data].flat().map((path) => resolve(root, path)),
    read: read && withReadPaths(read, (path) => resolve(root, path)),
  };
}
