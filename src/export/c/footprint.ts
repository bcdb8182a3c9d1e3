/** The flash, RAM and arithmetic that a C export needs on a Cortex-M4. */
import { countMultiplyAdds } from '../../model/cost.js';
import type { Graph } from '../../model/graph.js';
import { shapesOf, sizeOf } from '../../model/shapes.js';
import { encodeUtf8 } from '../../model/utf8.js';
import { weightsOf } from '../../model/weights.js';
import type { Footprint } from '../format.js';
import { compile } from './compile.js';
import { constantBytes } from './definitions.js';
import { streamEntry, windowEntry, type Build, type EntryPoint } from './entry-points.js';
import { SECTION_LENGTH } from './front.js';
import { decoderPart } from './parts/decoder.js';
import { routinesOf } from './source.js';

// Above the deepest stack that any model has reached in the emulator, plus the C library's errno.
const STACK_BYTES = 416;

// For each value of a window: checking and scaling it, and each section of the filter.
const SAMPLE_INSTRUCTIONS = 35;
const SECTION_INSTRUCTIONS = 30;

const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

export function footprintOf(graph: Graph, build: Build, classes: readonly string[]): Footprint {
  const { program, front, parts } = build;
  const { shared, entries } = routinesOf(build);
  const codeBytes = total([...shared, ...entries].map((routine) => routine.codeBytes));
  const constants = [
    ...program.calls.map(constantBytes),
    ...parts.map((part) => part.constantBytes),
    ...[front.sections, front.mean, front.gain].map(({ byteLength }) => byteLength),
    // A pointer, and the text with its zero up to a word boundary.
    ...classes.map((name) => 4 + 4 * Math.ceil((encodeUtf8(name).length + 1) / 4)),
  ];
  const ramBytes = ({ members }: EntryPoint): number =>
    4 * Math.ceil(total(members.map(({ bytes }) => bytes)) / 4) + STACK_BYTES;
  return {
    flashBytes: codeBytes + total(constants),
    codeBytes,
    windowRamBytes: ramBytes(windowEntry(build)),
    streamRamBytes: ramBytes(streamEntry(build)),
    multiplyAdds: countMultiplyAdds(graph),
    instructions: Math.round(
      total(program.calls.map(({ kernel, fields }) => kernel.instructions(fields))) +
        sizeOf(graph.input) *
          (SAMPLE_INSTRUCTIONS + (SECTION_INSTRUCTIONS * front.sections.length) / SECTION_LENGTH),
    ),
  };
}

export interface EstimateOptions {
  /** Whether the export will be calibrated. */
  int8?: boolean;
  classes?: readonly string[];
  /** How many second-order sections the model's filter has. */
  filterSections?: number;
  /** Whether to leave room for a decoder. That of a model of takes, the larger kind, is counted. */
  decoder?: { background?: string };
}

/** What exporting a classifier with this graph will report, since no size depends on a weight's value. */
export function estimateFootprint(
  graph: Graph,
  { int8 = false, classes = [], filterSections = 0, decoder }: EstimateOptions = {},
): Footprint {
  const weights = new Map(
    weightsOf(graph).map(({ name, shape }) => [name, new Float32Array(sizeOf(shape))]),
  );
  const statistics = new Map(
    [...shapesOf(graph)].map(([name, [, , features]]) => [
      name,
      { range: new Float32Array(features), mean: new Float32Array(features) },
    ]),
  );
  const program = compile({ graph, weights }, int8 ? statistics : undefined);
  const channels = new Float32Array(graph.input[2]);
  const sections = new Float32Array(SECTION_LENGTH * filterSections);
  const front = {
    sections,
    mean: channels,
    gain: channels,
    int8: program.input.grid !== undefined,
  };
  const settings = { ...decoder, seconds: classes.map(() => 1), longestTake: 1 };
  const preprocessing = { rateHz: 1, window: 1, hop: 1 };
  const parts = decoder ? [decoderPart({ classes, decoder: settings, preprocessing })] : [];
  return footprintOf(graph, { program, front, parts }, classes);
}
