/** Writes the clean table: `time`, the channels, then `label` and `subject` where there are any. */
import type { Chunk } from '../data/dataset.js';
import { sliceRows } from '../data/rows.js';
import { csvLine, csvRows, csvText } from './csv.js';
import type { DataStream } from './open.js';

/** Values in each piece of output, which keeps a piece near a megabyte however wide the table is. */
const VALUES_AT_ONCE = 2 ** 16;

export type TableShape = Pick<DataStream, 'channels' | 'classes' | 'labelled' | 'hasSubjects'>;

/** The file in pieces, for `writeFileAtomic`. Each recording's time starts again from its own 0. */
export async function* cleanTable(
  shape: TableShape,
  chunks: AsyncIterable<Chunk> | Iterable<Chunk>,
): AsyncGenerator<string | Uint8Array> {
  const { channels, classes, labelled, hasSubjects } = shape;
  const tail = (label: string, subject: string): string[] => [
    ...(labelled ? [label] : []),
    ...(hasSubjects ? [subject] : []),
  ];
  yield csvLine(['time', ...channels.map(({ name }) => name), ...tail('label', 'subject')]);
  const step = Math.ceil(VALUES_AT_ONCE / (channels.length + 1));
  for await (const chunk of chunks) {
    for (let from = 0; from < chunk.times.length; from += step) {
      const { times, samples, labels } = sliceRows(chunk, from, from + step);
      const endings: Buffer[] = [];
      let longest = 0;
      for (let row = 0; row < (labels?.length ?? 1); row++) {
        const label = labels?.[row] ?? -1;
        if (endings[label + 1]) continue;
        const cells = tail(classes[label] ?? '', chunk.recording.subject ?? '');
        endings[label + 1] = Buffer.from(`${cells.map((cell) => `,${csvText(cell)}`).join('')}\n`);
        longest = Math.max(longest, endings[label + 1].length);
      }
      yield csvRows(times, samples, (row) => endings[labels ? labels[row] + 1 : 0], longest);
    }
  }
}
