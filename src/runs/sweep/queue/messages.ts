/** What passes through the queue. It is all data, and each side checks what the other sent. */
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { z } from 'zod';
import { writeFileAtomic } from '../../../io/atomic.js';
import { decodeModel, MODEL_FILE_NAME } from '../../../model/file.js';
import { parseOptions } from '../../../fit/schema.js';
import { runSchema } from '../../config-file.js';
import { trainSchema } from '../../../train/config.js';
import { REPORT } from '../../write-report.js';
import { METRICS } from '../../run-folder.js';

/** The package's version is also that of these messages, since both sides must have the same. */
export const { version: RELEASE } = JSON.parse(
  readFileSync(new URL('../../../../package.json', import.meta.url), 'utf8'),
) as { version: string };

const hash = z.string().regex(/^[0-9a-f]{64}$/);

export const jobSchema = z.strictObject({
  imukit: z.string(),
  /** `paths` are where the sweep found the data. */
  data: z.strictObject({ hash, paths: z.array(z.string()), read: runSchema.shape.read }),
  /** The machine's own options are the worker's to choose. */
  config: trainSchema.omit({ threads: true, workers: true }),
  /** The hash of a pre-trained encoder, which lies under `encoderKey`. */
  encoder: hash.optional(),
});

export type JobMessage = z.input<typeof jobSchema>;

export function encoderKey(encoderHash: string): string {
  return `imukit:encoder:${encoderHash}`;
}

/** Each file is gzipped, in base64. */
const resultSchema = z.strictObject({
  model: z.string(),
  report: z.string().optional(),
  metrics: z.string(),
  warnings: z.array(z.string()),
});

export type ResultMessage = z.infer<typeof resultSchema>;

const share = z.number().min(0).max(1);
const score = z.object({ accuracy: share, macroF1: share });

/** What a sweep reads of a run's metrics. */
const metricsSchema = z.object({
  test: score,
  validation: score.optional(),
  model: z.object({ parameters: z.number() }),
  seconds: z.number(),
  warnings: z.array(z.string()),
});

/** As `readModel` allows. */
const MOST_BYTES = 2 ** 29;

export async function packRun(folder: string, warnings: string[]): Promise<ResultMessage> {
  const pack = async (name: string): Promise<string> =>
    gzipSync(await readFile(join(folder, name)), { level: 1 }).toString('base64');
  return {
    model: await pack(MODEL_FILE_NAME),
    report: await pack(REPORT).catch(() => undefined),
    metrics: await pack(METRICS),
    warnings,
  };
}

/** Throws if the message is not a whole run. `save` writes it to a folder, with the metrics last. */
export function unpackRun(message: unknown): {
  warnings: string[];
  save: (folder: string) => Promise<void>;
} {
  const packed = parseOptions(resultSchema, message, "The worker's result");
  const unpack = (text: string): Buffer =>
    gunzipSync(Buffer.from(text, 'base64'), { maxOutputLength: MOST_BYTES });
  const [model, metrics] = [unpack(packed.model), unpack(packed.metrics)];
  const report = packed.report === undefined ? undefined : unpack(packed.report);
  decodeModel(model, "The worker's model");
  parseOptions(metricsSchema, JSON.parse(metrics.toString()), "The worker's metrics");
  return {
    warnings: packed.warnings,
    async save(folder) {
      await writeFileAtomic(join(folder, MODEL_FILE_NAME), model);
      if (report) await writeFileAtomic(join(folder, REPORT), report);
      await writeFileAtomic(join(folder, METRICS), metrics);
    },
  };
}
