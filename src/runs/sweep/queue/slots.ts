/** Shares a machine among runs, in the order in which they ask. A run may take several slots. */
export class Slots {
  private readonly waiting: { count: number; start: () => void }[] = [];

  constructor(private free: number) {}

  async use<Result>(count: number, work: () => Promise<Result>): Promise<Result> {
    await new Promise<void>((start) => {
      this.waiting.push({ count, start });
      this.admit();
    });
    try {
      return await work();
    } finally {
      this.free += count;
      this.admit();
    }
  }

  private admit(): void {
    while (this.waiting.length > 0 && this.waiting[0].count <= this.free) {
      const { count, start } = this.waiting.shift()!;
      this.free -= count;
      start();
    }
  }
}
