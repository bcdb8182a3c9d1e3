/** Adapts a model into a run folder, which `predict`, `export` and `adapt` take as they do any other. */
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { adaptModel, type Adaptation, type AdaptOptions } from '../adapt/adapt.js';
import type { Dataset } from '../data/dataset.js';
import { InputError } from '../errors.js';
import { readModel } from '../evaluate/read-model.node.js';
import { writeFileAtomic } from '../io/atomic.js';
import { checkClassifier, MODEL_FILE_NAME } from '../model/file.js';
import { adaptPage } from '../report/adapt-page.js';
import { isRunConfig, writeJson } from './config-file.js';
import { withLock } from './lock.js';
import { CONFIG, METRICS, resultsIn, type FolderOptions } from './run-folder.js';
import { writeReport } from './write-report.js';

export interface AdaptFolderOptions
  extends AdaptOptions, Pick<FolderOptions, 'overwrite' | 'onWarning'> {}

/** `model` is a run folder or a model file. */
export async function adaptInFolder(
  model: string,
  dataset: Dataset,
  folder: string,
  { overwrite, onWarning, ...options }: AdaptFolderOptions = {},
): Promise<Adaptation> {
  const { file, path } = await readModel(model);
  checkClassifier(file, path);
  return withLock(folder, async () => {
    const old = resultsIn(folder);
    if (old.length > 0 && !overwrite)
      throw new InputError(
        `${folder} already holds a run. Give --overwrite to replace it, or another --out.`,
      );
    const adapted = await adaptModel(file, dataset, options);

    const [modelPath, config] = [join(folder, MODEL_FILE_NAME), join(folder, CONFIG)];
    // An old run's config and checkpoint would not give this model. Another program's config stays.
    if (old.length > 0 && existsSync(config) && (await isRunConfig(config))) old.push(config);
    await writeFileAtomic(modelPath, adapted.model);
    await Promise.all(old.filter((one) => one !== modelPath).map((one) => rm(one)));
    await writeReport(folder, () => adaptPage(adapted.metrics, path), onWarning);
    await writeJson(join(folder, METRICS), adapted.metrics);
    return adapted.metrics;
  });
}
