import { NODE_SIZE } from '../../../model/layers/forest.js';
import { DATA_TYPE } from '../writer.js';
import { inOrder, reshape, type OnnxLayer } from './kind.js';

/**
 * Every tree takes one step down at a time, in core operators, since small runtimes lack the ones for
 * trees. After the splits comes a node for each class, which leads only to itself.
 */
export const forest: OnnxLayer<'forest'> = ({ onnx, layer, x, input: [, , width], weight }) => {
  const { trees, splits, classes, floor } = layer;
  const nodes = weight('nodes');
  const indexOf = (child: number): number => (child < 0 ? splits - 1 - child : child);
  const column = (field: number): number[] =>
    Array.from({ length: splits + classes }, (_, node) => nodes[NODE_SIZE * node + field] ?? 0);
  const children = [2, 3].map((field) =>
    column(field).map((child, node) => (node < splits ? indexOf(child) : node)),
  );
  const depths = new Int32Array(splits + classes);
  for (let node = splits - 1; node >= 0; node--)
    depths[node] = 1 + Math.max(depths[children[0][node]], depths[children[1][node]]);
  const features = onnx.integers(column(0));
  const thresholds = onnx.floats(column(1));
  const pairs = onnx.integers(children[0].flatMap((below, node) => [below, children[1][node]]));

  const rows = reshape(onnx, inOrder(onnx, x, 'NTF'), -1, width);
  const node = (type: string, ...inputs: string[]): string => onnx.node(type, inputs);
  const windows = onnx.node('Shape', [rows], { end: 1 });
  const roots = onnx.integers(Array.from(weight('roots'), indexOf));
  let at = node(
    'Expand',
    roots,
    onnx.node('Concat', [windows, onnx.integers([trees])], { axis: 0 }),
  );
  for (let left = depths.reduce((a, b) => Math.max(a, b)); left > 0; left--) {
    const values = onnx.node('GatherElements', [rows, node('Gather', features, at)], { axis: 1 });
    const above = node('Greater', values, node('Gather', thresholds, at));
    const side = onnx.node('Cast', [above], { to: DATA_TYPE.int64 });
    at = node('Gather', pairs, node('Add', node('Add', at, at), side));
  }
  const leaves = onnx.integers(Array.from({ length: classes }, (_, label) => splits + label));
  const votes = node('Equal', reshape(onnx, at, -1, trees, 1), leaves);
  const shares = onnx.node('ReduceMean', [onnx.node('Cast', [votes], { to: DATA_TYPE.float })], {
    axes: [1],
  });
  return { name: node('Log', node('Add', shares, onnx.floats([floor]))), order: 'NTF' };
};
