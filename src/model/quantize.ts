/** Weights as 8-bit integers, symmetric about zero, with one scale for each output feature. */

const LARGEST = 127;

/** `weights` is row-major, with `columns` output features in its last dimension. */
export function quantize(
  weights: Float32Array,
  columns: number,
): { values: Int8Array; scales: Float32Array } {
  const scales = new Float32Array(columns);
  weights.forEach((weight, i) => {
    scales[i % columns] = Math.max(scales[i % columns], Math.abs(weight) / LARGEST);
  });
  const values = Int8Array.from(weights, (weight, i) =>
    Math.max(-LARGEST, Math.min(LARGEST, Math.round(weight / (scales[i % columns] || 1)))),
  );
  return { values, scales };
}

export function dequantize(values: Int8Array, scales: Float32Array): Float32Array {
  const weights = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) weights[i] = values[i] * scales[i % scales.length];
  return weights;
}
