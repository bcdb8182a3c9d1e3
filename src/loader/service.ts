/** What a loader's worker does: it serves the ring if there is one, and batches that come as messages. */
import { transfer } from 'comlink';
import { customTransformsIn } from '../augment/custom.js';
import { parseAugment } from '../augment/parse.js';
import type { TransformJson } from '../augment/spec.js';
import { compiledOf, type CompiledTransform } from '../augment/transform.js';
import { adopt } from '../wasm/allocate.js';
import { render, type Setting, type Task } from './render.js';
import * as ring from './ring.js';
import { IN_WORKER } from './thread.js';

export interface WorkerSetup {
  setting: Setting;
  views: TransformJson[];
  /** Where to find users' transforms. */
  modules: string[];
  ring: ring.RingSetup | undefined;
}

export interface Rendered {
  /** The buffer that came. */
  buffer: ArrayBuffer;
  labels: (Float32Array | undefined)[];
}

export class LoaderService {
  private setting!: Setting;
  private transforms: CompiledTransform[] = [];

  async start(
    { setting, views, modules, ring: shared }: WorkerSetup,
    index: number,
  ): Promise<void> {
    Object.assign(globalThis, { [IN_WORKER]: true });
    const loaded = await Promise.all(
      modules.map((url) => import(/* @vite-ignore */ url) as Promise<object>),
    );
    const custom = loaded.flatMap(customTransformsIn);
    this.setting = setting;
    this.transforms = views.map((view) => compiledOf(parseAugment(view, custom), 'view'));
    if (!shared) return;
    const { memory, sizes } = shared;
    adopt(memory, ring.scratchStart(sizes, index), ring.scratchStart(sizes, index + 1));
    void this.serve(new ring.Ring(shared));
  }

  /** The views go at the start of `buffer`. The windows lie in it too, from the float `samplesAt`. */
  render(buffer: ArrayBuffer, samplesAt: number, task: Task): Rendered {
    const floats = new Float32Array(buffer);
    const labels = render(this.setting, this.transforms, floats.subarray(samplesAt), task, floats);
    return transfer({ buffer, labels }, [buffer]);
  }

  /** Takes slots from the queue for as long as the worker lives. */
  private async serve(shared: ring.Ring): Promise<void> {
    const { control } = shared;
    for (;;) {
      const claimed = Atomics.load(control, ring.CLAIMED);
      if (claimed === Atomics.load(control, ring.POSTED)) {
        await ring.whileEqual(control, ring.POSTED, claimed);
        continue;
      }
      const slot = Atomics.load(control, ring.queuePlace(claimed));
      if (Atomics.compareExchange(control, ring.CLAIMED, claimed, claimed + 1) !== claimed)
        continue;
      Atomics.store(control, ring.statePlace(slot), this.fill(shared, slot));
      Atomics.notify(control, ring.statePlace(slot));
    }
  }

  /** Gives the slot's new state. The caller learns the cause of a failure by asking again in a message. */
  private fill(shared: ring.Ring, slot: number): number {
    const { floats } = shared.slots[slot];
    try {
      const labels = render(
        this.setting,
        this.transforms,
        shared.samples,
        shared.taskIn(slot),
        floats,
      );
      labels.forEach((weights, view) => weights && shared.labelsIn(slot, view)!.set(weights));
      return ring.DONE;
    } catch {
      return ring.FAILED;
    }
  }
}
