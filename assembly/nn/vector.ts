// Small pieces that the network kernels share. Counts are in floats unless named as bytes.
//
// A loop over a row that is no multiple of four reads up to three floats past the row's end and
// throws those lanes away. It never writes there.

/** @inline */
export function at(pointer: usize, index: usize): usize {
  return pointer + (index << 2);
}

/** @inline */
export function get(pointer: usize, index: usize): v128 {
  return v128.load(pointer + (index << 2));
}

/** Stores the lanes of `value` that fall before `end`, at `index`. @inline */
export function put(pointer: usize, index: usize, end: usize, value: v128): void {
  const target = pointer + (index << 2);
  if (index + 4 <= end) {
    v128.store(target, value);
  } else {
    if (index < end) v128.store32_lane(target, value, 0);
    if (index + 1 < end) v128.store32_lane(target, value, 1, 4);
    if (index + 2 < end) v128.store32_lane(target, value, 2, 8);
  }
}

/** All ones in the lanes that fall before `end`. @inline */
export function lanesBefore(index: usize, end: usize): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(<i32>(end - index)));
}

/** a + b c. @inline */
export function addProduct(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(a, f32x4.mul(b, c));
}

/** @inline */
export function sumOfLanes(v: v128): f32 {
  const pairs = f32x4.add(v, v128.shuffle<f32>(v, v, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** For short rows, where `memory.fill` would spend its time calling out of wasm. @inline */
export function clearRow(y: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 4) put(y, i, count, f32x4.splat(0));
}

/** @inline */
export function copyRow(y: usize, x: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 4) put(y, i, count, get(x, i));
}

/** y += x. @inline */
export function addRow(y: usize, x: usize, count: usize): void {
  for (let i: usize = 0; i < count; i += 4) put(y, i, count, f32x4.add(get(y, i), get(x, i)));
}

/** y += factor x. @inline */
export function addScaledRow(y: usize, x: usize, factor: f32, count: usize): void {
  const scale = f32x4.splat(factor);
  for (const end = at(y, count & ~15); y < end; y += 64, x += 64) {
    v128.store(y, addProduct(v128.load(y), scale, v128.load(x)));
    v128.store(y, addProduct(v128.load(y, 16), scale, v128.load(x, 16)), 16);
    v128.store(y, addProduct(v128.load(y, 32), scale, v128.load(x, 32)), 32);
    v128.store(y, addProduct(v128.load(y, 48), scale, v128.load(x, 48)), 48);
  }
  const rest = count & 15;
  for (let i: usize = 0; i < rest; i += 4) put(y, i, rest, addProduct(get(y, i), scale, get(x, i)));
}

/** @inline */
export function divideUp(count: usize, size: usize): usize {
  return (count + size - 1) / size;
}

/** Where part `part` of `parts` nearly equal ones starts. @inline */
export function partStart(count: usize, part: usize, parts: usize): usize {
  return <usize>((<u64>count * part) / parts);
}
