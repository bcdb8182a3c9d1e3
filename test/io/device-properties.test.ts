import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { deviceTracks } from '../../dist/io/formats/devices/index.js';
import { InputError } from '../../dist/errors.js';
import { Notices } from '../../dist/data/notices.js';
import {
  cwaFile,
  cwaSectors,
  GAINS,
  geneactivFile,
  geneactivPages,
  gt3xFile,
  logRecords,
  OFFSETS,
  SECTOR_ROWS,
  START,
  twelveBits,
} from '../support/device-files.js';
import { expectClose } from '../support/numbers.js';
import { DEGREES, G, repairsOf } from '../support/recordings.js';

const RUNS = { seed: 13, numRuns: 30 };
const BLOCKS = 6;

/** Reads bytes that arrive in pieces of the given size. Times are on the wall clock, from START. */
async function decode(path: string, bytes: Buffer, piece = bytes.length) {
  async function* open() {
    for (let at = 0; at < bytes.length; at += piece) yield bytes.subarray(at, at + piece);
  }
  const source = { name: path, path, root: path, named: true, open };
  const notices = new Notices();
  const layout = { of: () => ({}), met: new Set(), guessed() {} };
  const context = { layout, notices, passed: new Map() };
  const [track] = await deviceTracks(new Set([source]), context, [source]);
  if (!track) throw context.passed.get(source) ?? new InputError('of no device');
  const chunks = [];
  for await (const chunk of track.open(context).read()) chunks.push(chunk);
  return {
    chunks,
    samples: chunks.flatMap(({ samples }) => [...samples]),
    times: chunks.flatMap(({ times, recording }) =>
      [...times].map((time) => recording.start.seconds - START + time),
    ),
    repairs: repairsOf({ notices: notices.list() }),
  };
}

const inG = (perG) => (row) => row.map((count) => (G * count) / perG);
const cwa = (layout, bits, values) => ({
  path: 'a.cwa',
  hz: 100,
  rows: SECTOR_ROWS[layout],
  bits,
  width: layout === 'ax6' ? 6 : 3,
  blocks: (rows) => cwaSectors(rows, { layout }),
  file: cwaFile,
  values,
});
const log = (type, bits) => ({
  path: 'a.gt3x',
  hz: 25,
  rows: 25,
  bits,
  blocks: (rows) => logRecords(rows, { type, hz: 25 }),
  file: (records) => gt3xFile({ 'log.bin': Buffer.concat(records) }, { 'Sample Rate': 25 }),
  values: inG(256),
});
const KINDS = {
  'AX3 packed': cwa('packed', 10, inG(256)),
  'AX3 unpacked': cwa('unpacked', 16, inG(256)),
  AX6: cwa('ax6', 16, (row) => [
    ...inG(2048)(row.slice(3)),
    ...row.slice(0, 3).map((count) => (count * 500) / 32768 / DEGREES),
  ]),
  GENEActiv: {
    path: 'a.bin',
    hz: 100,
    rows: 300,
    bits: 12,
    blocks: geneactivPages,
    file: geneactivFile,
    values: (row) => row.map((count, axis) => (G * (100 * count - OFFSETS[axis])) / GAINS[axis]),
  },
  ACTIVITY: log(0, 12),
  ACTIVITY2: log(26, 16),
  'activity.bin': {
    path: 'a.gt3x',
    hz: 30,
    rows: 50,
    bits: 12,
    blocks: (rows) => [twelveBits(rows)],
    file: (blocks) => gt3xFile({ 'activity.bin': Buffer.concat(blocks) }),
    values: inG(341),
  },
};

/** Counts over the whole of their range. Packed rows take each of the four exponents. */
function countsOf({ rows, bits, width = 3 }, seed: number, blocks = BLOCKS) {
  let state = seed;
  const next = () => (state = (Math.imul(state, 1664525) + 1013904223) | 0) >> (32 - bits);
  return Array.from({ length: blocks * rows }, (_, row) =>
    Array.from({ length: width }, () => next() << (bits === 10 ? row % 4 : 0)),
  );
}

function expectRows(decoded, kind, counts, kept = (row) => row >= 0) {
  const rows = counts.map((_, row) => row).filter(kept);
  expectClose(
    decoded.samples,
    rows.flatMap((row) => kind.values(counts[row])),
    1e-6,
  );
  expectClose(
    decoded.times,
    rows.map((row) => row / kind.hz),
    1e-4,
  );
}

const check = (arbitraries, holds, runs = RUNS) =>
  fc.assert(
    fc.asyncProperty(fc.tuple(...arbitraries), (values) => holds(...values)),
    runs,
  );
const pieces = fc.integer({ min: 50, max: 3000 });

describe.for(Object.entries(KINDS))('%s', ([name, kind]) => {
  test('a round trip gives every value and time, however the bytes arrive', () =>
    check([fc.integer(), pieces], async (seed, piece) => {
      const counts = countsOf(kind, seed);
      const decoded = await decode(kind.path, kind.file(kind.blocks(counts)), piece);
      expectRows(decoded, kind, counts);
      expect(decoded.repairs).toEqual({});
    }));

  test('data that is cut short gives what came before the cut', () =>
    check([fc.integer(), fc.nat(), pieces], async (seed, place, piece) => {
      const counts = countsOf(kind, seed);
      const bytes = Buffer.concat(kind.blocks(counts));
      const size = bytes.length / BLOCKS;
      const cut = size + (place % (bytes.length - size - 2));
      const decoded = await decode(kind.path, kind.file([bytes.subarray(0, cut)]), piece);
      const whole =
        name === 'activity.bin' ? Math.floor(cut / 4.5) : Math.floor(cut / size) * kind.rows;
      expectRows(decoded, kind, counts, (row) => row < whole);
      if (name !== 'activity.bin' && cut % size >= 13) expect(decoded.repairs.damaged).toBe(1);
    }));

  if (name !== 'activity.bin') {
    const harms = {
      // A page has no checksum, so only a byte that is no digit shows.
      change: (block, at) => Buffer.from(block).fill(block[at] ^ 0x80, at, at + 1),
      remove: (block, at) => Buffer.concat([block.subarray(0, at), block.subarray(at + 7)]),
      insert: (block, at) =>
        Buffer.concat([block.subarray(0, at), Buffer.from('?!%'), block.subarray(at)]),
    };
    test('a damaged block is skipped and counted, and the others are untouched', () =>
      check(
        [
          fc.integer(),
          fc.nat(BLOCKS - 1),
          fc.nat(),
          fc.constantFrom(...Object.keys(harms)),
          pieces,
        ],
        async (seed, index, place, harm, piece) => {
          const counts = countsOf(kind, seed);
          const blocks = kind.blocks(counts);
          const from = name === 'GENEActiv' ? 200 : 1;
          const at = from + (place % (blocks[index].length - from - 10));
          blocks[index] = harms[harm](blocks[index], at);
          const decoded = await decode(kind.path, kind.file(blocks), piece);
          expectRows(decoded, kind, counts, (row) => Math.floor(row / kind.rows) !== index);
          expect(decoded.repairs.damaged).toBe(1);
        },
      ));
  }

  test('any edits give sound rows or a clear error', () => {
    const bytes = kind.file(kind.blocks(countsOf(kind, 1, 3)));
    const edit = fc.tuple(
      fc.oneof(fc.nat(700), fc.nat(), fc.integer({ min: -300, max: -1 })),
      fc.constantFrom(0, 1, 1, 2, 4, 600),
      fc.uint8Array({ maxLength: 4 }),
      fc.boolean(),
    );
    const apply = (old, [place, removed, added, inPlace]) => {
      const at = place < 0 ? Math.max(0, old.length + place) : place % (old.length + 1);
      const after = old.subarray(at + (inPlace ? added.length : removed));
      return Buffer.concat([old.subarray(0, at), added, after]);
    };
    const holds = async (edits) => {
      const { chunks = [] } = await decode(kind.path, edits.reduce(apply, bytes)).catch((error) => {
        if (error.name !== 'InputError') throw error;
        return {};
      });
      for (const { times, samples, rateHz } of chunks) {
        expect(rateHz > 0 && samples.every(Number.isFinite)).toBe(true);
        expect(times.every((time, i) => (i === 0 ? time >= 0 : time > times[i - 1]))).toBe(true);
      }
    };
    return check([fc.array(edit, { minLength: 1, maxLength: 4 })], holds, {
      ...RUNS,
      numRuns: 150,
    });
  });
});

test("an Axivity's times follow its sensor's true rate, with or without fractions of a second", () =>
  check(
    [
      fc.constantFrom(12.5, 25, 100, 400),
      fc.integer({ min: -60, max: 60 }),
      fc.boolean(),
      fc.constantFrom(...Object.keys(SECTOR_ROWS)),
    ],
    async (hz, perMille, fractions, layout) => {
      const trueHz = hz * (1 + perMille / 1000);
      const counts = countsOf({ rows: 120, bits: 9, width: layout === 'ax6' ? 6 : 3 }, 1, 20);
      const sectors = cwaSectors(counts, { hz, trueHz, fractions, layout });
      const { times, repairs } = await decode('a.cwa', cwaFile(sectors));
      expect([times.length, repairs]).toEqual([2400, {}]);
      // The true rate is known once the clock has been read twice.
      const errors = times.slice(600).map((time, row) => Math.abs(time * trueHz - 600 - row));
      expect(Math.max(...errors)).toBeLessThan(fractions ? 0.05 : 1.5);
    },
  ));
