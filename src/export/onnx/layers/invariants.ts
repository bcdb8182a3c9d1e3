import { invariantMatrices, UP_FLOOR } from '../../../model/layers/invariants.js';
import { inOrder, project, type OnnxLayer } from './kind.js';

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
