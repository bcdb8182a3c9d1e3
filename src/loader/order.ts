/** Which windows an epoch visits, and in what order. It depends on the seed and the epoch alone. */
import { createRandom, type Random } from '../signal/random.js';

export interface OrderOptions {
  windows: number;
  seed: number;
  shuffle: boolean;
  /** The class of each window, where every class is to come equally often. */
  balance: Int32Array | undefined;
  shard: { index: number; count: number };
}

export class EpochOrder {
  /** Windows in each shard's epoch. */
  readonly length: number;
  /** The windows of each class, when balancing. */
  private readonly classes: number[][] | undefined;

  constructor(private readonly options: OrderOptions) {
    const { balance, windows, shard } = options;
    const classes: number[][] = [];
    balance?.forEach((label, window) => label >= 0 && (classes[label] ??= []).push(window));
    this.classes = balance && classes.filter(Boolean);
    this.length = Math.ceil((this.classes?.flat().length ?? windows) / shard.count);
  }

  /** This shard's part. Shards are equally long, so the last may end with the epoch's first windows. */
  of(epoch: number): Uint32Array {
    const { windows, seed, shuffle, shard } = this.options;
    const random = createRandom(seed, epoch, 'order');
    const order = this.classes ? inTurns(this.classes, random) : counting(windows);
    if (shuffle && !this.classes) random.shuffle(order);
    if (shard.count === 1) return order;
    return new Uint32Array(this.length).map(
      (_, i) => order[(shard.index * this.length + i) % order.length],
    );
  }
}

function counting(length: number): Uint32Array {
  const numbers = new Uint32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

/** Classes take turns, so every batch is balanced, and a class repeats a window only when it has run out. */
function inTurns(classes: readonly number[][], random: Random): Uint32Array {
  const decks = random.shuffle(classes.map((members) => members.slice()));
  return new Uint32Array(decks.reduce((sum, deck) => sum + deck.length, 0)).map((_, i) => {
    const deck = decks[i % decks.length];
    const card = Math.floor(i / decks.length) % deck.length;
    if (card === 0) random.shuffle(deck);
    return deck[card];
  });
}
