import { UP_FLOOR, type Vector } from '../../../model/layers/invariants.js';
import { inOrder, project, type OnnxLayer } from './kind.js';

/**
 * The layer as products with matrices of ones and zeros, each is `[in, out]`. "Parts" are the x, y and z of each vector in turn.
 */
function invariantMatrices(
  vectors: readonly Vector[],
  features: number,
): Record<'parts' | 'up' | 'sum' | 'repeat' | 'order', Float32Array> {
  const count = vectors.length;
  const matrix = (
    rows: number,
    columns: number,
    sourceOf: (column: number) => number[],
  ): Float32Array => {
    const values = new Float32Array(rows * columns);
    for (let column = 0; column < columns; column++)
      for (const row of sourceOf(column)) values[row * columns + column] = 1;
    return values;
  };
  const vectorOf = (part: number): number => Math.floor(part / 3);
  const series = vectors.flatMap(({ up }, i) => (up ? [i, count + i, 2 * count + i] : [i]));
  return {
    parts: matrix(features, 3 * count, (part) => [vectors[vectorOf(part)].columns[part % 3]]),
    up: matrix(
      features,
      3 * count,
      (part) => vectors[vectorOf(part)].up?.slice(part % 3, (part % 3) + 1) ?? [],
    ),
    sum: matrix(3 * count, count, (vector) => [3 * vector, 3 * vector + 1, 3 * vector + 2]),
    repeat: matrix(count, 3 * count, (part) => [vectorOf(part)]),
    // From all lengths, all parts along and all parts across, to the layer's order.
    order: matrix(3 * count, series.length, (column) => [series[column]]),
  };
}

export const invariants: OnnxLayer<'invariants'> = ({ onnx, layer, x, input: [, , features] }) => {
  const { vectors, input, output } = layer;
  const count = vectors.length;
  const { parts, up, sum, repeat, order } = invariantMatrices(vectors, features);
  const node = (type: string, ...inputs: string[]): string => onnx.node(type, inputs);
  const dot = (a: string, b: string): string => project(onnx, node('Mul', a, b), 3 * count, sum);
  const repeated = (values: string): string => project(onnx, values, count, repeat);

  const scaled = inOrder(onnx, x, 'NTF');
  const raw = node('Add', node('Mul', scaled, onnx.floats(input.std)), onnx.floats(input.mean));
  const vector = project(onnx, raw, features, parts);
  const mean = project(onnx, onnx.node('ReduceMean', [raw], { axes: [1] }), features, up);
  const length = node('Sqrt', node('Add', dot(mean, mean), onnx.floats([UP_FLOOR])));
  const unit = node('Div', mean, repeated(length));
  const along = dot(vector, unit);
  const rest = node('Sub', vector, node('Mul', repeated(along), unit));
  const all = [node('Sqrt', dot(vector, vector)), along, node('Sqrt', dot(rest, rest))];
  const series = project(onnx, onnx.node('Concat', all, { axis: 2 }), 3 * count, order);
  const added = node('Div', node('Sub', series, onnx.floats(output.mean)), onnx.floats(output.std));
  return { name: onnx.node('Concat', [scaled, added], { axis: 2 }), order: 'NTF' };
};
