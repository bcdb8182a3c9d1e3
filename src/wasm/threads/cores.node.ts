/** How many cores this process may use. Node 20 counts the host's, whatever a container's quota. */
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/**
 * The tightest CPU quota, in cores, of this process's control groups and their ancestors, or
 * Infinity. `root` is where the file system starts.
 */
export function quotaCores(root = ''): number {
  let least = Infinity;
  for (const line of textOf(`${root}/proc/self/cgroup`).split('\n')) {
    const [, controllers, own] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
    // Version 2 has one hierarchy, which names no controller.
    if (!own || (controllers && !controllers.split(',').includes('cpu'))) continue;
    // A container may see its own group as the top one, so a missing folder is passed over.
    for (
      let group = own, below = '';
      group !== below;
      below = group, group = posix.dirname(group)
    ) {
      const read = (name: string): string =>
        textOf(posix.join(`${root}/sys/fs/cgroup`, controllers && 'cpu', group, name));
      const [quota, period] = controllers
        ? [read('cpu.cfs_quota_us'), read('cpu.cfs_period_us')]
        : read('cpu.max').split(' ');
      // No quota reads as "max" or -1.
      const cores = Number(quota) / Number(period);
      if (cores > 0) least = Math.min(least, cores);
    }
  }
  return least;
}

/** Rounded down, because a thread beyond the quota gets all of them paused. */
export function coreCount(): number {
  return Math.max(1, Math.min(availableParallelism(), Math.floor(quotaCores())));
}
