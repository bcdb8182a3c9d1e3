/** The options that shape a model, as data that can come from flags, a file or a queue. */
import { z } from 'zod';
import { BACKEND_NAMES } from '../backend/choose.js';
import { MOST_WORKERS } from '../loader/options.js';
import { BACKBONE_NAMES } from '../model/backbones/index.js';
import { METHODS, type MethodName } from './methods/index.js';
import { recipeSchema } from './recipe.js';
import { count } from './schema.js';

/** A crop stretched back and a small turn: what another wearer's pace and strap would do. */
export const DEFAULT_AUGMENT = 'crop,rotate(maxDegrees=25)';

export const fitSchema = z
  .strictObject({
    method: z.enum(Object.keys(METHODS) as MethodName[]),
    methodOptions: z.record(z.string(), z.json()),
    model: z.enum(BACKBONE_NAMES),
    modelOptions: z.record(z.string(), z.union([z.number(), z.boolean(), z.array(z.number())])),
    /** A SPEC, or `none`. */
    augment: z.string(),
    ...recipeSchema.shape,
    /** The same options for the pre-training stage of a method that has one. */
    pretraining: recipeSchema.partial(),
    labelSmoothing: z.number().min(0).lt(1),
    /** From 0, where every window weighs the same in the loss, to 1, where every class does. */
    balance: z.number().min(0).max(1),
    /** Train only the classifier on a pre-trained encoder. */
    freeze: z.boolean(),
    /** Give the classifier a hidden layer of this many units. */
    hiddenUnits: z.int().nonnegative(),
    seed: z.int().nonnegative(),
  })
  .partial();

export type FitOptions = z.infer<typeof fitSchema>;

/** Options that change the speed of a run. On one backend, they do not change its result. */
export const machineSchema = z
  .strictObject({
    backend: z.enum(BACKEND_NAMES),
    threads: count,
    workers: z.int().min(0).max(MOST_WORKERS),
  })
  .partial();
