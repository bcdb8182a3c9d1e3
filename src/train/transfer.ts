/** Starts from a pre-trained encoder: fits the data to it, or says why that cannot be done. */
import { channelsText, chooseChannels } from '../data/choose-channels.js';
import type { Dataset, Recording } from '../data/dataset.js';
import { recordedSeconds } from '../data/occurrences.js';
import type { Split } from '../data/split.js';
import { subjectsOf, type WindowSet } from '../data/window-set.js';
import { listed, rounded } from '../data/words.js';
import { InputError } from '../errors.js';
import { checksumOf } from '../model/checksum.js';
import type { ModelFile } from '../model/file.js';
import type { Backbone } from '../model/graph.js';
import { shapesOf, ShortWindowError } from '../model/shapes.js';
import { weightsOf } from '../model/weights.js';
import type { Request } from '../plan/request.js';
import type { Channel } from '../signal/channels.js';

/** Enough to know a subject's recordings again, and few enough to keep the file small. */
const MARKS_PER_SUBJECT = 8;

function markOf({ samples }: Recording): string {
  const data = samples.subarray(0, 1024);
  return checksumOf({ tensors: new Map([['', { shape: [data.length], data }]]), metadata: {} });
}

function marksOf(dataset: Dataset, subject: string): string[] {
  return dataset.recordings.filter((recording) => recording.subject === subject).map(markOf);
}

/** Checksums of some recordings of each subject in the windows. They name nobody. */
export function subjectMarks(dataset: Dataset, ...sets: WindowSet[]): string[] {
  return sets
    .flatMap(subjectsOf)
    .flatMap((subject) => marksOf(dataset, subject).sort().slice(0, MARKS_PER_SUBJECT));
}

/** The encoder's channels in the data: by name, or at whichever one position was chosen. */
function channelsFor(
  wanted: readonly Channel[],
  dataset: Dataset,
  given?: readonly string[],
): string[] {
  const offered = chooseChannels(dataset.channels, given ?? ['all']).map(
    (column) => dataset.channels[column],
  );
  const matches = wanted.map(({ name, sensor, axis }) => {
    const named = offered.filter((channel) => channel.name === name);
    return named.length > 0
      ? named
      : offered.filter((channel) => axis && channel.sensor === sensor && channel.axis === axis);
  });
  const names = matches.flat().map(({ name }) => name);
  if (matches.every((found) => found.length === 1) && new Set(names).size === wanted.length)
    return names;
  // Naming as many channels as the encoder takes is a deliberate transfer, such as to another sensor.
  if (given && offered.length === wanted.length) return offered.map(({ name }) => name);
  const fix = matches.some((found) => found.length === 0)
    ? 'Pre-train with --channels that both data sets have'
    : 'Choose one position with --channels';
  throw new InputError(
    `The encoder takes ${channelsText(wanted)}, and the data offers ${channelsText(offered)}. ${fix}.`,
  );
}

/** The encoder's rate, window and channels, for this data. */
export function requestFor(encoder: ModelFile, dataset: Dataset, request: Request): Request {
  const { rateHz, window, channels } = encoder.preprocessing;
  if (encoder.classes.length > 0) {
    throw new InputError(
      '--from takes an encoder that pretrain made, and this is a trained classifier.',
    );
  }
  if (request.model || request.modelOptions || request.lowpassHz || request.highpassHz) {
    throw new InputError(
      'With --from, the network and the filter are those of the encoder. Leave out --model, its options, any filter, and a --preset that sets them.',
    );
  }
  if (request.scaling)
    throw new InputError("With --from, the scaling is the encoder's. Leave out --scaling.");
  if (request.rateHz !== undefined && request.rateHz !== rateHz) {
    throw new InputError(
      `The encoder learned motion at ${rounded(rateHz)} Hz, not ${rounded(request.rateHz)}. Leave out --rate, and the data is converted; --input-rate states the rate of files with no clock.`,
    );
  }
  const isShort = (one: Recording): boolean =>
    recordedSeconds(one, dataset.channels.length) * rateHz <= window;
  // Ready-cut windows may be shorter than the encoder's, and then keep their own length.
  const own = dataset.preset?.precut && dataset.recordings.every(isShort);
  return {
    rateHz,
    window: own || request.window ? undefined : window,
    channels: channelsFor(channels, dataset, request.channels),
  };
}

/** The encoder's network on these windows. Another length will do if it needs no other weights. */
export function backboneFor({ graph, taps = [] }: ModelFile, windows: WindowSet): Backbone {
  const backbone = {
    input: [1, windows.length, graph.input[2]] as const,
    layers: graph.layers,
    taps,
  };
  try {
    shapesOf(backbone);
    if (JSON.stringify(weightsOf(backbone)) === JSON.stringify(weightsOf(graph))) return backbone;
  } catch (error) {
    if (!(error instanceof ShortWindowError)) throw error;
  }
  throw new InputError(
    `The encoder's network takes windows of ${graph.input[1]} samples and cannot take ${windows.length}. Give --window ${graph.input[1]}, or pre-train again.`,
  );
}

export function checkUnseen(
  { pretrainedOn = [] }: ModelFile,
  dataset: Dataset,
  { test, by }: Split,
): void {
  if (by !== 'subject') return;
  const seen = subjectsOf(test).filter((subject) =>
    marksOf(dataset, subject).some((mark) => pretrainedOn.includes(mark)),
  );
  if (seen.length === 0) return;
  throw new InputError(
    `The encoder was pre-trained on recordings of ${listed(seen)}, who would now be tested as people it never saw. Give pretrain and train the same --test-subjects.`,
  );
}
