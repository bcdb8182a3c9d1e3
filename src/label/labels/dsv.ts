/** The build replaces this module by a bundle, so that users need not install d3-dsv. */
import { dsvFormat } from 'd3-dsv';

export function splitRows(text: string, separator: string): string[][] {
  return dsvFormat(separator).parseRows(text);
}
