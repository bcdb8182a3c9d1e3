import { bandEnds, POWER_FLOOR, QUANTILES, SPREAD_FLOOR } from '../../../model/layers/summary.js';
import { DATA_TYPE } from '../writer.js';
import { inOrder, pickSteps, project, reshape, type OnnxLayer } from './kind.js';

function matrixOf(
  rows: number,
  columns: number,
  at: (row: number, column: number) => number,
): Float32Array {
  return new Float32Array(rows * columns).map((_, i) => at(Math.floor(i / columns), i % columns));
}

/** Every value here is `[windows, series, steps or statistics]`. */
export const summary: OnnxLayer<'summary'> = ({ onnx, layer, x, input: [, time, count] }) => {
  const node = (type: string, ...inputs: string[]): string => onnx.node(type, inputs);
  const mean = (values: string): string => onnx.node('ReduceMean', [values], { axes: [2] });
  const sum = (values: string): string => node('ReduceSum', values, onnx.integers([2]));
  const square = (values: string): string => node('Mul', values, values);
  const plus = (values: string, amount: number): string =>
    node('Add', values, onnx.floats([amount]));
  const asFloat = (values: string): string => onnx.node('Cast', [values], { to: DATA_TYPE.float });
  const span = (name: string, from: number, length: number): string =>
    pickSteps(onnx, { name, order: 'NFT' }, length, (step) => from + step).name;
  const steps = (values: string): string =>
    node('Sub', span(values, 1, time - 1), span(values, 0, time - 1));
  const half = Math.floor(time / 2);

  const series = inOrder(onnx, x, 'NFT');
  const origin = span(series, 0, 1);
  const moved = node('Sub', series, origin);
  const offset = mean(moved);
  const centred = node('Sub', moved, offset);
  const spread = node('Sqrt', mean(square(centred)));
  const z = node('Div', centred, plus(spread, SPREAD_FLOOR));
  const signs = asFloat(node('Greater', z, onnx.floats([0])));

  const sorted = onnx.nodeWithSecondOutput('TopK', [series, onnx.integers([time])], { largest: 0 });
  const nearness = matrixOf(time, QUANTILES.length, (rank, index) =>
    Math.max(0, 1 - Math.abs(QUANTILES[index] * (time - 1) - rank)),
  );

  const [real, imaginary] = [Math.cos, Math.sin].map((wave) => {
    const waves = matrixOf(time, half, (step, bin) =>
      wave((2 * Math.PI * step * (bin + 1)) / time),
    );
    return square(project(onnx, z, time, waves));
  });
  const power = node('Add', real, imaginary);
  const shares = node('Div', power, plus(sum(power), POWER_FLOOR));
  const ends = bandEnds(time);
  const bands = matrixOf(half, ends.length, (bin, band) =>
    Number(bin >= (ends[band - 1] ?? 0) && bin < ends[band]),
  );

  const statistics = [
    node('Add', origin, offset),
    spread,
    mean(node('Mul', square(z), z)),
    mean(square(square(z))),
    node('Sqrt', mean(square(steps(series)))),
    node('Sub', mean(span(moved, half, time - half)), mean(span(moved, 0, half))),
    mean(node('Abs', steps(signs))),
    project(onnx, sorted, time, nearness),
    project(onnx, shares, half, bands),
    asFloat(onnx.node('ArgMax', [shares], { axis: 2 })),
    onnx.node('ReduceMax', [shares], { axes: [2] }),
    node('Neg', sum(node('Mul', shares, node('Log', plus(shares, 1e-30))))),
  ];
  const table = { name: onnx.node('Concat', statistics, { axis: 2 }), order: 'NFT' } as const;
  const width = (10 + QUANTILES.length + ends.length) * count;
  const name = reshape(onnx, inOrder(onnx, table, 'NTF'), -1, 1, width);
  if (layer.pairs.length === 0) return { name, order: 'NTF' };

  const [first, second] = [0, 1].map((side) =>
    onnx.node('Gather', [z, onnx.integers(layer.pairs.map((pair) => pair[side]))], { axis: 1 }),
  );
  const products = reshape(onnx, mean(node('Mul', first, second)), -1, 1, layer.pairs.length);
  return { name: onnx.node('Concat', [name, products], { axis: 2 }), order: 'NTF' };
};
