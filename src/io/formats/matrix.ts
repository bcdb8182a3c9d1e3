/** A text file that is nothing but rows of so many numbers, as UCI HAR's and DSADS's are. */
import { joinArrays } from '../../data/rows.js';
import { quoted } from '../../data/words.js';
import { InputError } from '../../errors.js';
import type { Source } from '../files/source.js';
import { LINE_FEED, RETURN, textBlocks, wholeLines } from '../files/text.js';
import { COMMA, parsed, POINT, readNumber } from '../table/numbers.js';

const [SPACE, QUOTE, SEMICOLON] = [32, 34, 59];

function isBetween(byte: number): boolean {
  return byte <= SPACE || byte === COMMA || byte === SEMICOLON || byte === QUOTE;
}

export async function readMatrix(source: Source, width: number): Promise<Float32Array> {
  const pieces: Float32Array[] = [new Float32Array(0)];
  let line = 1;
  const fault = (cause: string): InputError =>
    new InputError(
      `${source.name}, line ${line}: ${cause}. The file is damaged or was edited; copy or download it again.`,
    );
  let values = new Float32Array(0);
  function scan(bytes: Buffer): number {
    const out = values;
    let count = 0;
    for (let at = 0, first = 0; at < bytes.length;) {
      const byte = bytes[at];
      if (byte === LINE_FEED || byte === RETURN) {
        if (count > first && count - first !== width)
          throw fault(`${count - first} numbers where ${width} belong`);
        first = count;
        if (bytes[++at] !== LINE_FEED || byte === LINE_FEED) line++;
      } else if (isBetween(byte)) at++;
      else {
        const end = readNumber(bytes, at, POINT);
        if (end === at || !isBetween(bytes[end])) {
          throw fault(
            `${quoted(bytes.toString('latin1', at, at + 24).split(/[\s,]/)[0])} is no number`,
          );
        }
        out[count++] = parsed[0];
        at = end;
      }
    }
    return count;
  }
  for await (const { bytes } of wholeLines(source.name, textBlocks(source), () => line)) {
    if (values.length < bytes.length / 2) values = new Float32Array(Math.ceil(bytes.length * 0.6));
    pieces.push(values.slice(0, scan(bytes)));
  }
  return joinArrays(pieces);
}
