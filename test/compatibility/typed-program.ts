// api.test.ts compiles this strictly. It is never run.
import { jitter } from 'imukit';
import type { Dataset } from 'imukit/io';
import { isCrossValidation, isScored, trainInFolder } from 'imukit/runs';
import { crossValidate, pretrain, train } from 'imukit/train';
import type { JSONType, MethodOptions, TrainConfig, TrainOptions } from 'imukit/train';

declare const data: Dataset;
declare const released: TrainOptions;
declare const config: TrainConfig;
declare const record: Record<string, JSONType>;

// What compiled against a release still does.
await train(data);
await train(data, released);
await train(data, { ...config, epochs: 2 });
await train(data, { method: 'simclr', methodOptions: record });
await train(data, { preset: 'cheng', methodOptions: { alpha: 2 } });
await crossValidate(data, { ...released, folds: 3 });
await pretrain(data, released);
await trainInFolder(data, 'run', config);

const moco: MethodOptions['moco'] = { queueSize: 64, projection: 32 };
await pretrain(data, { method: 'moco', methodOptions: moco, augment: jitter() });
await train(data, { method: 'simclr', methodOptions: { temperature: 0.1, projection: [8, 8] } });
// @ts-expect-error It is an option of moco.
await train(data, { method: 'simclr', methodOptions: { temperature: 0.1, queueSize: 64 } });
// @ts-expect-error It is a number.
await train(data, { method: 'simclr', methodOptions: { temperature: 'low' } });
// @ts-expect-error There is no such method.
await train(data, { method: 'simclear' });
// @ts-expect-error There is no such option.
await train(data, { epoch: 2 });

const result = await trainInFolder(data, 'run', {});
if (isCrossValidation(result)) result.spread.macroF1.toFixed();
else if (isScored(result)) result.test.macroF1.toFixed();
else result.plan.model.from.toUpperCase();
