/** Numbers that wait their turn, first in and first out. It allocates only to grow. */
export class Queue {
  length = 0;
  private values = new Float64Array(64);
  private head = 0;

  push(value: number): void {
    if (this.head + this.length === this.values.length) this.makeRoom();
    this.values[this.head + this.length++] = value;
  }

  at(index: number): number {
    return this.values[this.head + index];
  }

  /** A view, which holds until the next push. */
  first(count: number): Float64Array {
    return this.values.subarray(this.head, this.head + count);
  }

  /** Empties it, and gives such a view of what it held. */
  takeAll(): Float64Array {
    const all = this.first(this.length);
    this.drop(this.length);
    return all;
  }

  drop(count: number): void {
    this.length -= count;
    this.head = this.length === 0 ? 0 : this.head + count;
  }

  private makeRoom(): void {
    const waiting = this.first(this.length);
    if (2 * this.length > this.values.length) this.values = new Float64Array(2 * this.length);
    this.values.set(waiting);
    this.head = 0;
  }
}
