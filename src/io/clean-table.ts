/** Writes the clean table: `time`, the channels, `label` and `subject` where there are any, and other text. */
import { type Chunk, type Texts, UNLABELLED } from '../data/dataset.js';
import { type Rows, sliceRows } from '../data/rows.js';
import { csvLine, csvRows, csvText } from './csv.js';
import type { DataStream } from './open.js';

/** Values in each piece of output, which keeps a piece near a megabyte however wide the table is. */
const VALUES_AT_ONCE = 2 ** 16;

export interface TableShape extends Pick<
  DataStream,
  'channels' | 'classes' | 'labelled' | 'hasSubjects'
> {
  /** The columns of other text. A row that lacks one has an empty cell there. */
  texts?: readonly string[];
}

/** The file in pieces, for `writeFileAtomic`. Each recording's time starts again from its own 0. */
export async function* cleanTable(
  shape: TableShape,
  chunks: AsyncIterable<Chunk & Rows> | Iterable<Chunk & Rows>,
): AsyncGenerator<string | Uint8Array> {
  const { channels, classes, labelled, hasSubjects, texts: names = [] } = shape;
  const tail = (label: string, subject: string): string[] => [
    ...(labelled ? [label] : []),
    ...(hasSubjects ? [subject] : []),
  ];
  const ending = (label: number, subject = '', texts?: Texts): Buffer => {
    const cells = [
      ...tail(classes[label] ?? '', subject),
      ...names.map((name) => texts?.get(name) ?? ''),
    ];
    return Buffer.from(`${cells.map((cell) => `,${csvText(cell)}`).join('')}\n`);
  };
  yield csvLine([
    'time',
    ...channels.map(({ name }) => name),
    ...tail('label', 'subject'),
    ...names,
  ]);
  const step = Math.ceil(VALUES_AT_ONCE / (channels.length + names.length + 1));
  for await (const chunk of chunks) {
    for (let from = 0; from < chunk.times.length; from += step) {
      const { times, samples, labels, texts } = sliceRows(chunk, from, from + step);
      const endings: Buffer[] = [];
      for (let row = 0; row < times.length; row++) {
        const same =
          row > 0 && labels?.[row] === labels?.[row - 1] && texts?.[row] === texts?.[row - 1];
        endings.push(
          same
            ? endings[row - 1]
            : ending(labels?.[row] ?? UNLABELLED, chunk.recording.subject, texts?.[row]),
        );
      }
      yield csvRows(times, samples, endings);
    }
  }
}
