/** What a loader's worker does. It holds no data: each call brings its windows in a buffer. */
import { transfer } from 'comlink';
import { customTransformsIn } from '../augment/custom.js';
import { parseAugment } from '../augment/parse.js';
import type { TransformJson } from '../augment/spec.js';
import { planOf, type Plan } from '../augment/transform.js';
import { render, type Setting, type Task } from './render.js';
import { IN_WORKER } from './thread.js';

export interface Rendered {
  /** The buffer that came, unless it is shared. */
  buffer: ArrayBuffer | undefined;
  labels: (Float32Array | undefined)[];
}

export class LoaderService {
  private setting!: Setting;
  private plans: Plan[] = [];

  async start(setting: Setting, views: TransformJson[], modules: string[]): Promise<void> {
    Object.assign(globalThis, { [IN_WORKER]: true });
    const loaded = await Promise.all(
      modules.map((url) => import(/* @vite-ignore */ url) as Promise<object>),
    );
    const custom = loaded.flatMap(customTransformsIn);
    this.setting = setting;
    this.plans = views.map((view) => planOf(parseAugment(view, custom), 'view'));
  }

  /** The views go at the start of `buffer`. The windows lie in it too, from the float `samplesAt`. */
  render(buffer: ArrayBufferLike, samplesAt: number, task: Task): Rendered {
    const floats = new Float32Array(buffer);
    const labels = render(this.setting, this.plans, floats.subarray(samplesAt), task, floats);
    return buffer instanceof ArrayBuffer
      ? transfer({ buffer, labels }, [buffer])
      : { buffer: undefined, labels };
  }
}
