/**
 * Waits a moment for another thread without sleeping, since the change usually comes sooner than a
 * sleeper wakes. That only pays while no one else wants the core. A thread that keeps losing its core
 * as it spins sees the clock jump, and then gives up spinning for a while.
 */

const SPIN_MS = 0.3;
const LOOKS_BETWEEN_CLOCKS = 200;

/** Longer than an interrupt or a page's coarse clock, and shorter than another program's turn. */
const JUMP_MS = 1;

/** This many jumps, each within `JUMPS_APART_MS` of the last, mean that the machine is crowded. */
const CROWDED_JUMPS = 3;
const JUMPS_APART_MS = 100;
const REST_MS = 2000;

export class Spinner {
  private jumps = 0;
  private jumpedAt = -Infinity;
  private restUntil = -Infinity;

  constructor(private readonly now = (): number => performance.now()) {}

  /** Whether `state[slot]` left `value` in time. If not, the caller should sleep. */
  changed(state: Int32Array, slot: number, value: number): boolean {
    const began = this.now();
    if (began < this.restUntil) return false;
    for (let before = began, changed = false; ;) {
      for (let look = 0; look < LOOKS_BETWEEN_CLOCKS && !changed; look++) {
        changed = Atomics.load(state, slot) !== value;
      }
      const now = this.now();
      if (now - before > JUMP_MS) this.noteJump(before, now);
      if (changed || now - began > SPIN_MS) return changed;
      before = now;
    }
  }

  private noteJump(from: number, to: number): void {
    this.jumps = from - this.jumpedAt < JUMPS_APART_MS ? this.jumps + 1 : 1;
    this.jumpedAt = to;
    if (this.jumps >= CROWDED_JUMPS) this.restUntil = to + REST_MS;
  }
}
