/** Turns the paths that were given into a flat list of files, through folders and zips. */
import { createReadStream, existsSync } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { naturalOrder, printable } from '../../data/words.js';
import { InputError } from '../../errors.js';
import { checkUnpacked, MAX_FILES, MAX_WHOLE_BYTES } from './limits.js';
import {
  BLOCK_BYTES,
  folderOf,
  peek,
  readWhole,
  type Source,
  unpacked,
  unreadable,
} from './source.js';
import { isZip, zipMembers } from './zip.js';

/** What operating systems and editors leave beside people's files. */
const LITTER = /(^|\/)(\.[^/]*|__MACOSX|node_modules|~\$[^/]*|Thumbs\.db|desktop\.ini)(\/|$)/;
/** Zips that are one document, and no folder of files. */
const DOCUMENT = /\.(npz|xlsx|xlsm|ods|docx|pptx|numbers|gt3x)$/i;
/** The UCI repository wraps each data set's own zip in another. */
const MAX_NESTING = 2;

type Place = Omit<Source, 'open'>;

class Listing {
  readonly sources: Source[] = [];
  private readonly seen = new Set<string>();

  add(place: Place, open: () => AsyncIterable<Uint8Array>): void {
    if (this.sources.length >= MAX_FILES) {
      throw new InputError(`${place.root} holds more than the limit of ${MAX_FILES} files.`);
    }
    const name = printable(place.name);
    const path = place.path
      .replace(/\.gz$/i, '')
      .replace(/\.\w+$/, (extension) => extension.toLowerCase());
    this.sources.push({ ...place, name, path, open: () => unpacked(name, open) });
  }

  async visit(place: Place): Promise<void> {
    const { name, path, root, named } = place;
    const open = (): AsyncIterable<Uint8Array> =>
      createReadStream(name, { highWaterMark: BLOCK_BYTES });
    const status = await stat(name);
    if (!status.isFile() && !status.isDirectory()) {
      if (named) this.add({ ...place, live: true }, open);
      return;
    }
    // A file that is given twice, or reached again by a link, is read once.
    const real = await realpath(name);
    if (this.seen.has(real)) return;
    this.seen.add(real);
    if (status.isDirectory()) {
      const children = (await readdir(name)).filter((child) => !LITTER.test(child));
      for (const child of children.sort(naturalOrder)) {
        const next = { name: join(name, child), path: `${path}/${child}`, root, named: false };
        await this.visit(next).catch((cause) => Promise.reject(unreadable(next.name, cause)));
      }
    } else if (
      /\.zip$/i.test(name) ||
      (named && !DOCUMENT.test(name) && (await startsAsZip(name)))
    ) {
      await this.visitZip(place, name, { packed: status.size, held: 0 }, 1);
    } else {
      this.add({ ...place, file: /\.gz$/i.test(name) ? undefined : name }, open);
    }
  }

  private async visitZip(
    zip: Place,
    archive: string | Buffer,
    sizes: { packed: number; held: number },
    depth: number,
  ): Promise<void> {
    const members = (await zipMembers(zip.name, archive)).filter(({ path }) => !LITTER.test(path));
    if (members.some(({ path }) => path === '[Content_Types].xml')) {
      throw new InputError(`${zip.name} is a workbook. Save the sheet as CSV and give that.`);
    }
    for (const member of members.sort((a, b) => naturalOrder(a.path, b.path))) {
      const name = `${zip.name}/${member.path}`;
      const path = `${zip.path.replace(/\.zip$/i, '')}/${member.path}`;
      const place = { name, path, root: zip.root, named: false };
      if (/\.zip$/i.test(path) && depth < MAX_NESTING) {
        const blocks = unpacked(name, () => member.open());
        const inner = await readWhole(name, blocks, MAX_WHOLE_BYTES - sizes.held);
        checkUnpacked(zip.name, sizes.packed, (sizes.held += inner.length));
        await this.visitZip(place, inner, sizes, depth + 1);
      } else {
        this.add(place, () => member.open());
      }
    }
  }
}

async function startsAsZip(path: string): Promise<boolean> {
  const { head } = await peek(createReadStream(path, { end: 3 }), () => false);
  return isZip(head);
}

/** The deepest folder that holds all the paths: what they share says nothing about any one. */
function sharedFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0]);
  const holds = (path: string): boolean => path.startsWith(folder + sep);
  while (!paths.every(holds) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/** `-` is standard input. */
export async function listSources(paths: readonly string[]): Promise<Source[]> {
  if (paths.length === 0)
    throw new InputError('No data was given. Give a file, a folder or a zip.');
  const listing = new Listing();
  const shared = sharedFolder(paths.map((path) => resolve(path)));
  for (const root of new Set(paths)) {
    if (root === '-') {
      const place = { name: 'standard input', path: 'stdin', root, named: true, live: true };
      listing.add(place, () => process.stdin);
      continue;
    }
    // The shared folder's own name stays, so that a lone `dws_1/sub_1.csv` keeps its meaning.
    const below = resolve(root).slice(shared.length).split(sep);
    const path = [basename(shared), ...below].filter(Boolean).join('/');
    await listing
      .visit({ name: root, path, root, named: true })
      .catch((cause) => Promise.reject(unreadable(root, cause)));
  }
  return listing.sources;
}

/** The file of this name in the same folder, even where only `source` itself was given. */
export async function sibling(
  source: Source,
  name: string,
  all: readonly Source[],
): Promise<Source | undefined> {
  const path = (folderOf(source) + name).toLowerCase();
  const listed = all.find((one) => one.path.toLowerCase() === path);
  if (listed || !source.named || source.live) return listed;
  const beside = join(dirname(source.root), name);
  return existsSync(beside) ? (await listSources([beside]))[0] : undefined;
}
