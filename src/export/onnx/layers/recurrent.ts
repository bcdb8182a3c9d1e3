import { inOrder, reshape, type OnnxLayer } from './kind.js';

/** Where ONNX's gates (i, o, f, c and z, r, h) lie among ours (i, f, g, o and r, z, n). */
const GATE_ORDER = { lstm: [0, 3, 1, 2], gru: [1, 0, 2] };

/** `[rows, gates units]` as `[gates units, rows]`, with the gates in the order given. */
function gatesFirst(matrix: Float32Array, gates: readonly number[], units: number): Float32Array {
  const columns = gates.length * units;
  const rows = matrix.length / columns;
  return matrix.map((_, i) => {
    const column = Math.floor(i / rows);
    const source = gates[Math.floor(column / units)] * units + (column % units);
    return matrix[(i % rows) * columns + source];
  });
}

const recurrent: OnnxLayer<'lstm' | 'gru'> = ({
  onnx,
  layer,
  x,
  input: [, time, features],
  weight,
}) => {
  const { kind, units } = layer;
  const width = GATE_ORDER[kind].length * units;
  const reordered = (name: string): Float32Array =>
    gatesFirst(weight(name), GATE_ORDER[kind], units);
  const recurrentBias = kind === 'gru' ? reordered('recurrentBias') : new Float32Array(width);
  const states = onnx.node(
    kind.toUpperCase(),
    [
      inOrder(onnx, x, 'TNF'),
      onnx.floats(reordered('kernel'), [1, width, features]),
      onnx.floats(reordered('recurrent'), [1, width, units]),
      onnx.floats([...reordered('bias'), ...recurrentBias], [1, 2 * width]),
    ],
    { hidden_size: units, ...(kind === 'gru' && { linear_before_reset: 1 }) },
  );
  return { name: reshape(onnx, states, time, -1, units), order: 'TNF' };
};

export { recurrent as gru, recurrent as lstm };
