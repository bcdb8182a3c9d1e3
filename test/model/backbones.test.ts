import { expect, test } from 'vitest';
import { joinBackbones, withClassifier } from '../../dist/model/assemble.js';
import { BACKBONE_NAMES, buildBackbone } from '../../dist/model/backbones/index.js';
import { countFlops, countParameters } from '../../dist/model/cost.js';
import { outputOf } from '../../dist/model/graph.js';
import { shapesOf } from '../../dist/model/shapes.js';

const UCI = { time: 128, channels: 9 };
const featuresOf = (graph) => shapesOf(graph).get(outputOf(graph));

test('sizes are the published ones', () => {
  expect(countParameters(buildBackbone('tpn', { time: 128, channels: 3 }))).toBe(84_416);
  expect(countParameters(buildBackbone('deepconvlstm', UCI))).toBe(515_200);
  expect(countParameters(withClassifier(buildBackbone('cos-cnn', UCI), 6))).toBe(234_118);
  expect(featuresOf(buildBackbone('rln', { time: 200, channels: 3 }))).toEqual([1, 1, 1728]);
});

test('FLOPs are twice the multiply-adds', () => {
  const input = { time: 128, channels: 6 };
  expect(countFlops(buildBackbone('tpn', input))).toBe(
    2 * (105 * 24 * 6 * 32 + 90 * 16 * 32 * 64 + 83 * 8 * 64 * 96),
  );
  expect(countFlops(buildBackbone('lstm', input))).toBe(2 * 128 * 1024 * (6 + 3 * 256));
});

test.each(BACKBONE_NAMES)('%s is plain data that ends in a vector, with taps in order', (name) => {
  const backbone = buildBackbone(name, UCI);
  expect(featuresOf(backbone).slice(0, 2)).toEqual([1, 1]);
  expect(JSON.parse(JSON.stringify(backbone))).toEqual(backbone);
  const names = backbone.layers.map((layer) => layer.name);
  expect(backbone.taps.length).toBeGreaterThan(1);
  expect(names.filter((layer) => backbone.taps.includes(layer))).toEqual(backbone.taps);
});

test.each([
  ['tpn', 46],
  ['deepconvlstm', 17],
  ['deepconvlstm-attention', 18],
  ['cos-cnn', 64],
  ['vgg', 32],
  ['rln', 53],
  ['cae', 16],
  ['tinyhar', 25],
])('%s refuses a window under %i samples and says so', (name, minimum) => {
  expect(buildBackbone(name, { time: minimum, channels: 3 }).input).toEqual([1, minimum, 3]);
  for (const time of [1, minimum - 1]) {
    expect(() => buildBackbone(name, { time, channels: 3 })).toThrow(`at least ${minimum} samples`);
  }
});

test.each([16, 128, 151])("the autoencoder's decoder gives back %i steps", (time) => {
  const { input, layers, decoder } = buildBackbone('cae', { time, channels: 3 });
  expect(featuresOf({ input, layers })).toEqual([1, 1, 100]);
  expect(featuresOf({ input, layers: [...layers, ...decoder] })).toEqual([1, time, 3]);
});

test('options change the network', () => {
  for (const depth of [2, 3, 4, 5, 6]) {
    expect(buildBackbone('cos-cnn', UCI, { depth }).taps).toHaveLength(depth);
  }
  expect(featuresOf(buildBackbone('vgg', UCI, { width: 8 }))).toEqual([1, 1, 64]);
  const original = buildBackbone('deepconvlstm', UCI, { original: true });
  expect(shapesOf(original).get('conv4')).toEqual([9, 112, 64]);
});

test.each([
  ['resnet', {}, /no model "resnet".*cnn, tpn/],
  ['constructor', {}, /no model/],
  ['vgg', { depth: 2 }, /no option "depth".*width/],
  ['vgg', { width: '8' }, /width must be a number/],
  ['vgg', { width: 0.3 }, /whole numbers/],
  ['cos-cnn', { depth: 7 }, /2 to 6/],
  ['tpn', { dropout: 1 }, /below 1/],
])('%s with %j is refused', (name, options, message) => {
  expect(() => buildBackbone(name, UCI, options)).toThrow(message);
});

test('an ensemble holds its members whole and joins their features', () => {
  const [tpn, lstm] = [buildBackbone('tpn', UCI), buildBackbone('lstm', UCI)];
  const ensemble = joinBackbones([tpn, lstm, tpn]);
  expect(featuresOf(ensemble)).toEqual([1, 1, 96 + 256 + 96]);
  expect(countParameters(ensemble)).toBe(2 * countParameters(tpn) + countParameters(lstm));
  expect(() => joinBackbones([tpn, buildBackbone('tpn', { ...UCI, time: 64 })])).toThrow(
    'one shape',
  );
});
