/** Everything that describes a run, as data: from flags, a config file or a program. */
import { z } from 'zod';
import { POOLINGS } from '../data/pool.js';
import { LABEL_RULES } from '../signal/windows.js';
import { fitSchema, machineSchema, type FitOptions } from '../fit/options.js';
import { overlayRecipe } from '../fit/recipe.js';
import { count, optionsFor, overlay, parseOptions, positive } from '../fit/schema.js';
import { PRESETS, type PresetName } from './presets.js';

const DURATION = /^(\d*\.?\d+) ?(s|m|min|h|)$/;

export function secondsOf(duration: number | string): number {
  const [, amount, unit] = DURATION.exec(String(duration))!;
  return Number(amount) * (unit === 'h' ? 3600 : unit.startsWith('m') ? 60 : 1);
}

const span = z.union([count, z.string()]);
const subjects = z.array(z.union([z.string(), z.number()]).transform(String));

const dataSchema = z
  .strictObject({
    /** Samples, or a duration such as `2.56s`. */
    window: span,
    hop: span,
    rateHz: positive,
    channels: z.array(z.string()),
    /** Cutoffs of causal Butterworth filters of order 4, which become part of the model. */
    lowpassHz: positive,
    highpassHz: positive,
    labelRule: z.enum(LABEL_RULES),
    /** Centre windows on peaks of acceleration, as for falls. */
    peaks: z.boolean(),
    /** `random-windows` leaks, and says so. `10/10/10` draws so many subjects for each side. */
    split: z.union(
      [z.enum(['subjects', 'random-windows']), z.string().regex(/^\d+\/\d+\/\d+$/)],
      'Give subjects, random-windows or counts such as 10/10/10',
    ),
    testSubjects: subjects,
    /** An empty list trains on the whole training side. */
    validationSubjects: subjects,
    labelsPerClass: count,
    labelFraction: positive.max(1),
    /** Pre-train on every body position, or every sensor, as if each were the only one. */
    pool: z.enum(POOLINGS),
  })
  .partial();

export const trainSchema = z.strictObject({
  /** A paper's settings, under whatever else is given. */
  preset: z.enum(Object.keys(PRESETS) as PresetName[]).optional(),
  ...dataSchema.shape,
  ...fitSchema.shape,
  method: z.enum([...fitSchema.shape.method.unwrap().options, 'auto']).optional(),
  /** For `auto`: seconds, or a duration such as `90s`, `5m` or `1h`. */
  budget: z
    .union([positive, z.string().regex(DURATION)], 'Give a duration such as 90s, 5m or 1h')
    .optional(),
  ...machineSchema.shape,
});

export type TrainConfig = z.input<typeof trainSchema>;

/** Checked, and with the preset's settings filled in. */
export type Settled = z.output<typeof trainSchema>;

/** `over` replaces the options of `base` one by one, also within the groups of options. */
export function mergeConfigs<Config extends TrainConfig>(base: Config, over: Config): Config {
  const merged = overlayRecipe(base, over);
  const group = (
    name: 'methodOptions' | 'modelOptions' | 'pretraining',
    owner?: 'method' | 'model',
  ): object => {
    // The options of one method or model mean nothing to another.
    const replaced = owner && base[owner] !== undefined && base[owner] !== merged[owner];
    return {
      [name]: replaced || !base[name] ? over[name] : overlayRecipe<object>(base[name], over[name]),
    };
  };
  return overlay(
    {},
    {
      ...merged,
      ...group('methodOptions', 'method'),
      ...group('modelOptions', 'model'),
      ...group('pretraining'),
    },
  ) as Config;
}

export function settle(config: unknown): Settled {
  const given = parseOptions(trainSchema, config, 'Training');
  return given.preset ? mergeConfigs<Settled>(PRESETS[given.preset], given) : given;
}

/** `auto` is no method of the trainer's: until its search has chosen one, there is none. */
export function fitOptionsOf({ method, ...config }: Settled): FitOptions {
  return { ...optionsFor(fitSchema, config), ...(method && method !== 'auto' && { method }) };
}
