import fc from 'fast-check';
import { InputError } from 'imukit/runtime';
import { expect, test } from 'vitest';
import { buildBackbone } from '../../dist/model/backbones/index.js';
import { checksumOf } from '../../dist/model/checksum.js';
import { decodeModel, encodeModel } from '../../dist/model/file.js';
import { decodeSafetensors, encodeSafetensors } from '../../dist/model/safetensors.js';
import { modelAround, untrainedModel } from '../support/models.js';

const model = untrainedModel('cnn', { options: { filters: [4, 5] } });
const bytes = encodeModel(model);

/** The file after `edit`, with a checksum that is right again. */
function edited(edit) {
  const file = decodeSafetensors(bytes, 'test');
  delete file.metadata.checksum;
  edit(file);
  file.metadata.checksum = checksumOf(file);
  return encodeSafetensors(file);
}

test('a model comes back as it went in, from any offset of a buffer', () => {
  const shifted = Buffer.concat([Buffer.of(0), bytes]).subarray(1);
  expect(decodeModel(shifted)).toEqual(model);
});

test('an encoder keeps its taps and has no classes', () => {
  const backbone = buildBackbone('tinyhar', { time: 32, channels: 3 });
  const encoder = { ...modelAround(backbone), classes: [], taps: backbone.taps };
  expect(decodeModel(encodeModel(encoder))).toMatchObject({ classes: [], taps: backbone.taps });
});

test('the bytes are laid out as safetensors specifies', () => {
  const tensors = new Map([
    ['small', { shape: [3], data: Int8Array.of(1, -1, 2) }],
    ['wide', { shape: [1, 1], data: Float32Array.of(1) }],
  ]);
  const file = Buffer.from(encodeSafetensors({ tensors, metadata: { note: 'é' } }));
  const start = 8 + Number(file.readBigUInt64LE(0));
  expect(start % 8).toBe(0);
  expect(JSON.parse(file.subarray(8, start).toString())).toEqual({
    __metadata__: { note: 'é' },
    wide: { dtype: 'F32', shape: [1, 1], data_offsets: [0, 4] },
    small: { dtype: 'I8', shape: [3], data_offsets: [4, 7] },
  });
  expect(file.subarray(start).toString('hex')).toBe('0000803f01ff02');
});

test('a foreign or newer file is named as such', () => {
  expect(() => decodeModel(Buffer.from('<!doctype html><p>Not found'), 'm.bin')).toThrow(
    'm.bin is not a safetensors file',
  );
  const foreign = encodeSafetensors({ tensors: new Map(), metadata: { format: 'pt' } });
  expect(() => decodeModel(foreign)).toThrow('not an imukit model');
  const newer = edited((file) => (file.metadata.version = '99'));
  expect(() => decodeModel(newer)).toThrow(/format version 99.*Update imukit/);
});

test.each([
  ['a missing weight', (file) => file.tensors.delete('conv2.kernel'), '"conv2.kernel" is missing'],
  ['too few classes', (file) => (file.metadata.classes = '["sit"]'), 'one value for each class'],
  ['no preprocessing', (file) => delete file.metadata.preprocessing, 'metadata is incomplete'],
  [
    'an unknown layer',
    (file) => (file.metadata.graph = file.metadata.graph.replace('"maxPool"', '"fft"')),
    'no layer of the kind "fft"',
  ],
])('a file with %s is refused', (_, edit, message) => {
  expect(() => decodeModel(edited(edit))).toThrow(message);
});

test('a file that is cut short or added to is refused', () => {
  for (const length of [0, 5, 9, 200, bytes.length - 1]) {
    expect(() => decodeModel(bytes.subarray(0, length))).toThrow(InputError);
  }
  expect(() => decodeModel(Buffer.concat([bytes, Buffer.of(0)]))).toThrow('damaged');
});

test('no changed byte gives a different model', () => {
  const place = fc.integer({ min: 0, max: bytes.length - 1 });
  fc.assert(
    fc.property(place, fc.integer({ min: 1, max: 255 }), (at, flip) => {
      const damaged = bytes.slice();
      damaged[at] ^= flip;
      let read;
      try {
        read = decodeModel(damaged);
      } catch (error) {
        return void expect(error).toBeInstanceOf(InputError);
      }
      expect(read).toEqual(model);
    }),
    { seed: 1, numRuns: 1500 },
  );
});

test('weights that are not finite are never saved', () => {
  const weights = new Map(model.weights).set('classifier.bias', new Float32Array(5).fill(NaN));
  expect(() => encodeModel({ ...model, weights })).toThrow('"classifier.bias"');
});

test('int8 is about a quarter of the size, and each weight is within half a step of its column', () => {
  const full = untrainedModel('tpn');
  // One filter of zeros, and one far smaller than the rest.
  const kernel = full.weights.get('conv2.kernel');
  kernel.forEach((weight, i) => (kernel[i] = weight * ([0, 1e-4][i % 64] ?? 1)));
  const small = encodeModel(full, { int8: true });
  expect(small.length / encodeModel(full).length).toBeLessThan(0.27);

  const { weights } = decodeModel(small);
  expect([...weights.keys()].sort()).toEqual([...full.weights.keys()].sort());
  expect(weights.get('conv2.bias')).toEqual(full.weights.get('conv2.bias'));
  for (const filter of [0, 1, 2]) {
    const column = (values) => values.filter((_, i) => i % 64 === filter);
    const [before, after] = [column(kernel), column(weights.get('conv2.kernel'))];
    const worst = Math.max(...before.map((weight, i) => Math.abs(weight - after[i])));
    expect(worst).toBeLessThanOrEqual(Math.max(...before.map(Math.abs)) / 253);
  }
});
