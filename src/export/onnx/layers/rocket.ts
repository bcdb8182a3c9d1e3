import {
  BIASES,
  KERNELS,
  MOST_SERIES,
  peaksOfKernels,
  RAMP,
  TAPS,
} from '../../../model/layers/rocket.js';
import { inOrder, reshape, type OnnxLayer } from './kind.js';

export const rocket: OnnxLayer<'rocket'> = ({ onnx, layer, x, input: [, time, count], weight }) => {
  const series = inOrder(onnx, x, 'NFT');
  const limits = [-RAMP, RAMP].map((limit) => onnx.floats([limit], []));
  const features = layer.dilations.map((dilation, index) => {
    const taps = new Float32Array(KERNELS * count * TAPS);
    peaksOfKernels().forEach((peaks, kernel) => {
      const first = (index * KERNELS + kernel) * MOST_SERIES;
      for (const one of weight('series').subarray(first, first + MOST_SERIES)) {
        if (one < 0) break;
        for (let tap = 0; tap < TAPS; tap++)
          taps[(kernel * count + one) * TAPS + tap] += Number(peaks.includes(tap)) - 1 / 3;
      }
    });
    const outputs = onnx.node('Conv', [series, onnx.floats(taps, [KERNELS, count, TAPS])], {
      kernel_shape: [TAPS],
      dilations: [dilation],
      pads: [4 * dilation, 4 * dilation],
    });
    const biases = weight('biases').slice(index * KERNELS * BIASES, (index + 1) * KERNELS * BIASES);
    const above = onnx.node('Sub', [
      reshape(onnx, outputs, -1, KERNELS, 1, time),
      onnx.floats(biases, [KERNELS, BIASES, 1]),
    ]);
    const means = onnx.node('ReduceMean', [onnx.node('Clip', [above, ...limits])], { axes: [3] });
    return reshape(onnx, means, -1, 1, KERNELS * BIASES);
  });
  const joined = onnx.node('Concat', features, { axis: 2 });
  return { name: onnx.node('Div', [joined, onnx.floats([2 * RAMP])]), order: 'NTF' };
};
