/** Says what a file really is, where it is of a kind that is not read. */

const EXPORT = 'Export it as CSV from the program that wrote it';

/** By the first bytes, as Latin-1. */
const KINDS: [RegExp, string][] = [
  [/^version https:\/\/git-lfs/, 'a pointer of Git LFS, and not the file. Run git lfs pull'],
  [/^\s*<(!doctype html|html)/i, 'a web page. Download the file itself'],
  [/^\s*<\?xml/, `XML. ${EXPORT}`],
  [/^%PDF/, `a PDF. ${EXPORT}`],
  [/^\xd0\xcf.\xe0/, 'an old or encrypted Office file. Save it as .xlsx or CSV'],
  [/^\x89HDF/, `an HDF5 file. ${EXPORT}`],
  [/^MATLAB/, 'a MATLAB file, which is not read. Save it as CSV with writematrix or writetable'],
  [/^SQLite format/, 'an SQLite database. Export its table of samples as CSV'],
  [/^ARROW1/, 'an Arrow or Feather file. Save it as Parquet'],
  [/^PAR1/, 'a Parquet file. End its name in .parquet'],
  [/^\x80[^ -~]/, 'a Python pickle. Save its table as CSV or Parquet, or its windows as .npz'],
  [/^#ROSBAG|^\x89MCAP/, 'a ROS bag. Export its IMU topic as CSV'],
  [/^[^]{8}\.FIT/, `a Garmin FIT file. ${EXPORT}`],
  [/^Rar!|^7z\xbc|^\xfd7zXZ|^BZh\d|^[^]{257}ustar/, 'an archive other than zip. Unpack it'],
  [/^\x89PNG|^\xff\xd8\xff|^[^]{4}ftyp/, 'a picture or a video'],
  [/^PK\W/, `a zip or a document. Unpack it, or save it as .xlsx or CSV`],
];

/** What follows "it is", with the fix. Undefined for text. */
export function otherKind(head: Buffer): string | undefined {
  const start = head.subarray(0, 4096);
  const text = start.toString('latin1', 0, 512);
  const controls = start.filter((byte) => byte > 0 && (byte < 9 || (byte > 13 && byte < 26)));
  // Loggers pad text with zeros, so those do not make a file binary unless it opens with them.
  const binary = controls.length > start.length / 50 || start[0] === 0;
  const known = KINDS.find(([opening]) => opening.test(text))?.[1];
  return known ?? (binary ? `not a text file. ${EXPORT}` : undefined);
}
