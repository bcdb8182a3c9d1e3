/** Seeded randomness for TypeScript. The same keys give the same numbers; there is no global state. */

/** A bijection on 32 bits in which every input bit reaches every output bit. */
function scramble(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  value = Math.imul(value ^ (value >>> 15), 0x735a2d97);
  return value ^ (value >>> 15);
}

/** 2^32 over the golden ratio: adding it keeps zero from mapping to zero. */
const GOLDEN = 0x9e3779b9;

/** The 32-bit key of one `part` (a whole number or a name) of whatever `key` stands for. */
export function deriveKey(key: number, part: number | string): number {
  if (typeof part === 'string') {
    for (let i = 0; i < part.length; i++) key = deriveKey(key, part.charCodeAt(i));
    return deriveKey(key, -1);
  }
  const high = scramble(((key + GOLDEN) | 0) ^ Math.floor(part / 2 ** 32));
  return scramble((high + scramble(part ^ GOLDEN)) | 0);
}

export interface Random {
  /** In [0, 1). */
  uniform(): number;
  /** Mean 0, standard deviation 1. */
  normal(): number;
  /** From 0 to `count` - 1. */
  integer(count: number): number;
  /** Shuffles in place, and returns its argument. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items;
}

/** A small fast counting generator (SFC32), whose state comes from every key in order. */
export function createRandom(...keys: readonly (number | string)[]): Random {
  const state = Int32Array.of(1, 2, 3, 1);
  for (let i = 0; i < 3; i++) state[i] = keys.reduce<number>(deriveKey, deriveKey(0, i));

  function uniform(): number {
    const [b, c] = [state[1], state[2]];
    const sum = (state[0] + b + state[3]++) | 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + sum;
    return (sum >>> 0) / 2 ** 32;
  }
  const integer = (count: number): number => Math.floor(uniform() * count);

  return {
    uniform,
    integer,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
    shuffle(items) {
      for (let last = items.length - 1; last > 0; last--) {
        const other = integer(last + 1);
        const item = items[last];
        items[last] = items[other];
        items[other] = item;
      }
      return items;
    },
  };
}
