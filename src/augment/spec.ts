/**
 * The two written forms of a pipeline: JSON, and the SPEC of the command line.
 *
 *     SPEC  = none | item, item, ...
 *     item  = name | name(item, ..., option=value, ...)
 *     value = 0.5 | true | word | "any text" | [1, 2]
 */
import { InputError } from '../errors.js';
import type { Options, OptionValue } from './options.js';

export const AUGMENT_VERSION = 1;

export interface TransformNode {
  name: string;
  /** Those that were given; the defaults are not written. */
  options?: Options;
  /** The members of `compose`, `oneOf` or `someOf`. */
  transforms?: TransformNode[];
}

export interface TransformJson extends TransformNode {
  version: number;
}

/** Far more than any pipeline needs, and far less than would overflow the stack. */
export const MOST_DEPTH = 32;

const WORD = /^[A-Za-z_][\w.]*$/;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const TOKEN = /"(?:[^"\\]|\\.)*"|[\w.+-]+|\S/g;

function formatValue(value: OptionValue): string {
  const bare = typeof value === 'string' && WORD.test(value) && !['true', 'false'].includes(value);
  return bare ? value : JSON.stringify(value);
}

function formatItem({ name, options = {}, transforms = [] }: TransformNode): string {
  const settings = Object.entries(options).map(
    ([option, value]) => `${option}=${formatValue(value)}`,
  );
  const inside = [...transforms.map(formatItem), ...settings];
  return inside.length > 0 ? `${name}(${inside.join(',')})` : name;
}

export function formatSpec(node: TransformNode): string {
  const { name, options, transforms = [] } = node;
  if (name !== 'compose' || options || transforms.length === 1) return formatItem(node);
  return transforms.map(formatItem).join(',') || 'none';
}

export function readSpec(spec: string): TransformNode {
  const tokens = [...spec.matchAll(TOKEN)];
  let at = 0;
  const peek = (ahead = 0): string => tokens[at + ahead]?.[0] ?? '';

  function fail(wanted: string): never {
    const place = peek() ? `at "${peek()}" (character ${tokens[at].index + 1})` : 'at its end';
    throw new InputError(
      `Cannot read the augmentation "${spec}": expected ${wanted} ${place}. ` +
        'Write it like rotate(maxDegrees=25),resample.',
    );
  }
  function skip(token: string): boolean {
    if (peek() === token) at++;
    else return false;
    return true;
  }
  function take(pattern: RegExp, wanted: string): string {
    return pattern.test(peek()) ? tokens[at++][0] : fail(wanted);
  }
  /** Calls `each` for the comma-separated parts up to `end`, which is '' for the end of the text. */
  function list(end: string, each: () => void): void {
    if (end && skip(end)) return;
    do each();
    while (skip(','));
    if (!skip(end)) fail(end ? `"," or "${end}"` : '","');
  }

  function value(): OptionValue {
    if (skip('[')) {
      const numbers: number[] = [];
      list(']', () => numbers.push(Number(take(NUMBER, 'a number'))));
      return numbers;
    }
    if (NUMBER.test(peek())) return Number(tokens[at++][0]);
    if (peek().startsWith('"')) {
      try {
        const text = JSON.parse(peek()) as string;
        at++;
        return text;
      } catch {
        fail('a JSON string');
      }
    }
    const word = take(WORD, 'a value');
    return word === 'true' || (word !== 'false' && word);
  }

  function item(depth: number): TransformNode {
    if (depth > MOST_DEPTH) fail('less nesting');
    const name = take(WORD, "a transform's name");
    const options = new Map<string, OptionValue>();
    const transforms: TransformNode[] = [];
    function argument(): void {
      if (peek(1) !== '=') {
        if (!WORD.test(peek())) fail('option=value');
        transforms.push(item(depth + 1));
        return;
      }
      if (options.has(peek())) fail('each option once');
      const option = take(WORD, "an option's name");
      at++;
      options.set(option, value());
    }
    if (skip('(')) list(')', argument);
    return { name, options: Object.fromEntries(options), transforms };
  }

  const items: TransformNode[] = [];
  list('', () => items.push(item(0)));
  return items.length === 1 ? items[0] : { name: 'compose', transforms: items };
}
