/** Side files that describe recordings, and which recordings each one speaks of. */
import { InputError } from '../../errors.js';
import { sibling } from '../files/list.js';
import { fileName, folderOf, headOf, type Source } from '../files/source.js';
import { asText, decodeAndTell } from '../files/text.js';
import { fieldLines, type Fields, flatten } from '../json/fields.js';
import { type Context, onTrial, within } from '../part/context.js';
import { splitLine } from '../table/dialect.js';
import { looksNumeric } from '../table/numbers.js';
import { type Facts, factsIn } from '../vocabulary/facts.js';
import { nameWords, withoutExtension, withoutSensor } from '../vocabulary/file-names.js';

/** A longer file is data. */
const MOST_BYTES = 2 ** 16;
const MOST_ROWS_OF_NUMBERS = 8;
const METADATA_WORD =
  /^(meta|metadata|info|information|device|session|settings?|config|header|description|details|properties)$/;
const METADATA_TYPE = /\.(csv|tsv|txt|json|ya?ml|ini|cfg|toml|meta|properties)$/;
const META_FOLDER = /(?<=^|\/)meta(data)?\/$/i;

/** A table of one row, under any title, or one that opens with a START event, says a fact in each column. */
function tableLines(lines: readonly string[]): string[] | undefined {
  const top = /^"?start\b/i.test(lines[1] ?? '') ? 0 : lines.length - 2;
  if (top < 0) return undefined;
  const [names, cells, above = []] = (['\t', ';', ',', '|'] as const)
    .map((separator) =>
      [top, top + 1, top - 1].flatMap((at) => (at < 0 ? [] : [splitLine(lines[at], separator)])),
    )
    .reduce((best, rows) => (rows[0].length > best[0].length ? rows : best));
  const isLonger = above.filter(Boolean).length >= names.length;
  if (names.length < 3 || cells.length < names.length || isLonger) return undefined;
  // A manifest or a list of intervals of one row speaks of no more than that row.
  if (names.some((name) => /^(file|path|end|stop)/i.test(name))) return [];
  // A device's name can hold a comma that nobody quoted, as iPhone13,2 does.
  const loose = names.findIndex((name) => /name|model|device/i.test(name));
  cells.splice(loose + 1, cells.length - names.length);
  return names.map((name, index) => `${name}: ${cells[index]}`);
}

/** Undefined for a file that holds samples, or says nothing that is of use. */
async function readFacts(source: Source, context: Context): Promise<Facts | undefined> {
  const head = await headOf(asText(source), (bytes) => bytes.length > MOST_BYTES);
  if (head.length > MOST_BYTES) return undefined;
  const trial = onTrial(within(context, source));
  const text = decodeAndTell(head, source.name, trial).normalize('NFKC');
  const lines = /^\s*\{/.test(text)
    ? fieldLines(flatten(JSON.parse(text) as Fields))
    : text.split(/[\r\n]+/).filter((line) => /[^\s,;`]/.test(line) && !/^"?sep=/.test(line));
  const numeric = lines.filter((line) => line.split(/[,;\t ]+/).filter(looksNumeric).length >= 3);
  if (numeric.length > MOST_ROWS_OF_NUMBERS) return undefined;
  const facts = factsIn((tableLines(lines) ?? lines).join('\n'));
  if (facts.label ?? facts.subject) context.notices.include(trial.notices);
  return Object.keys(facts).length > 0 ? facts : undefined;
}

/** The words of a file's name that can tie it to a recording: `walk_1` for `walk_1.meta.json`. */
function stemOf(source: Source): string[] {
  return nameWords(withoutExtension(fileName(source))).filter((word) => !METADATA_WORD.test(word));
}

export class Metadata {
  /** The files that were found to be metadata. */
  readonly sources = new Set<Source>();
  /** By folder, or by folder and the first words of a file's name. */
  private readonly scopes = new Map<string, Facts>();

  /**
   * A file is looked at if it is named as metadata is, or after a file of another type beside it.
   * `all` may lack the neighbours of a file that was given alone.
   */
  static async find(all: readonly Source[], context: Context): Promise<Metadata> {
    const metadata = new Metadata();
    const typeOf = ({ path }: Source): string => path.slice(withoutExtension(path).length);
    const types = new Map<string, Set<string>>();
    for (const source of all)
      for (const scope of Metadata.scopesOf(source).slice(folderDepth(source)))
        types.set(scope, (types.get(scope) ?? new Set<string>()).add(typeOf(source)));
    for (const source of all) {
      if (source.live || !METADATA_TYPE.test(source.path)) continue;
      const [folder, stem] = [folderOf(source), stemOf(source)];
      const general = stem.length === 0 || META_FOLDER.test(folder);
      const scope = general ? folder.replace(META_FOLDER, '') : folder + stem.join(' ');
      const marked = nameWords(fileName(source)).some((word) => METADATA_WORD.test(word));
      const sidecar = !/\.(csv|tsv)$/.test(source.path) && (types.get(scope)?.size ?? 0) > 1;
      if (general || marked || sidecar) await metadata.add(source, scope, context);
    }
    const given = new Map(all.filter(({ named }) => named).map((one) => [folderOf(one), one]));
    for (const [folder, source] of given) {
      const beside = await sibling(source, 'Metadata.csv', all);
      if (beside && !metadata.scopes.has(folder)) await metadata.add(beside, folder, context);
    }
    return metadata;
  }

  /** From the widest to the narrowest. */
  private static scopesOf(source: Source): string[] {
    const folders = folderOf(source).split('/');
    const name = withoutExtension(fileName(source));
    const words = nameWords(name);
    return [
      ...folders.map((_, at) => folders.slice(0, at).join('/') + (at > 0 ? '/' : '')),
      // `Metadata2.csv` speaks of `Accelerometer2.csv`.
      ...[withoutSensor(name).join(' ')].filter(Boolean).map((rest) => folderOf(source) + rest),
      ...words.map((_, at) => folderOf(source) + words.slice(0, at + 1).join(' ')),
    ];
  }

  private async add(source: Source, scope: string, context: Context): Promise<void> {
    const facts = await readFacts(source, context).catch((error: unknown) => {
      if (error instanceof InputError || error instanceof SyntaxError) return undefined;
      throw error;
    });
    if (!facts) return;
    // One start cannot be that of every recording in a folder, unless the folder is one export.
    if (/(^|\/)$/.test(scope) && !META_FOLDER.test(folderOf(source))) delete facts.startsAt;
    this.sources.add(source);
    this.scopes.set(scope, { ...this.scopes.get(scope), ...facts });
  }

  about(source: Source): Facts {
    if (this.scopes.size === 0) return {};
    return Metadata.scopesOf(source).reduce<Facts>(
      (facts, scope) => ({ ...facts, ...this.scopes.get(scope) }),
      {},
    );
  }
}

function folderDepth(source: Source): number {
  return folderOf(source).split('/').length;
}
