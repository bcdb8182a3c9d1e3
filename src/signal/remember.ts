/** Keeps the tables that kernels need from one batch to the next. */

/** Enough for the variants in one pipeline, and small enough that changing shapes leak nothing. */
const MOST_KEPT = 8;

export function remember<Keys extends (number | string | boolean)[], Value>(
  compute: (...keys: Keys) => Value,
): (...keys: Keys) => Value {
  const kept = new Map<string, Value>();
  return (...keys) => {
    const name = keys.join();
    let value = kept.get(name);
    if (value === undefined) {
      if (kept.size === MOST_KEPT) kept.clear();
      kept.set(name, (value = compute(...keys)));
    }
    return value;
  };
}
