/**
 * What a recorder says about a recording beside its samples. A preamble, the fields of a JSON file
 * and a side file are all turned into lines of `key: value`, and read by the one function here.
 */
import { isZone } from '../../data/calendar.js';
import { isBlank, tidyName } from '../../data/classes.js';
import { isMoment } from './dates.js';
import { meaningOf, ticksPerSecond, wordsOf } from './names.js';

export interface Facts {
  /** It was recorded on an Apple device. */
  apple?: boolean;
  /** The app has already converted Apple's signs and units to the usual ones. */
  standardised?: boolean;
  rateHz?: number;
  label?: string;
  subject?: string;
  heldOut?: boolean;
  /** Where the wearer was. */
  zone?: string;
  /** The time of the first row, as a date or as a number since 1970. */
  startsAt?: string;
}

const PAIR = /^\W{0,4}(\p{L}[^:=,;\t]{0,40}?)"?\s*[:=,;\t]\s*"?(.*?)["\s,;]*$/u;
/** What stands beside `subject` or `label` in the header of a table of two columns. */
const HEADING = /^(file\w*|path|name|id|age|sex|gender|group|time\w*|description|subject|user)$/i;
const NUMBER = String.raw`(\d{1,5}(?:[.,]\d+)?)`;
const RATE_NAME = String.raw`(?:(?:sampl\w{0,4}|update|output|data|measurement|acquisition|recording|logging|capture|sensor|frame)[ _]?(?:rate|freq\w{0,6})|abtast(?:rate|frequenz)|chantillonnage|muestreo|^\W{0,4}(?:rate|fr[eé][cq]u?(?:en\w{1,3})?|fs|sr|odr|hz))`;
const RATES = [
  String.raw`${RATE_NAME}(?:[\W_]{0,3}(?:in )?hz)?(?:[^\w\n]{1,6}| is | of | was )${NUMBER}(?![\d.]| ?(?:ms|s\b)) ?(k?)`,
  String.raw`(?<!(?:filter|pass|cut-?off|bandwidth|mains|notch).{0,12})(?:\bat|@|\brate\W{1,4}|\bfreq\w*\W{1,4}) ?${NUMBER} ?(k?)hz`,
  String.raw`\b${NUMBER} ?(k?)(?:hz sampl| ?samples? ?(?:per |/)s|sps\b)`,
  String.raw`(?:^\W{0,4}|\b(?:sampl|record|logg|captur)(?:ed|ing)(?: with)?\W{1,4})${NUMBER} ?(k?)hz\W*$`,
].map((pattern) => new RegExp(pattern, 'im'));
const PERIOD = new RegExp(
  String.raw`(?:sampl\w{0,4}[ _]?(?:interval|period|rate)|^\W{0,4}(?:interval|dt|time ?step))[\W_]{0,3}(\p{L}{1,12}(?=\W{1,6}\d))?[^\w\n]{0,6}${NUMBER}(?![\d|]) ?(\p{L}*)`,
  'imu',
);

/** A rate in any wording: `at 50 Hz`, `Acquisition frequency: 100`, `Sampling interval (ms): 20`. */
function statedRate(words: string): number | undefined {
  const text = words.replace(/(?<=[([ ])1\/s(ec)?\b/g, 'Hz');
  const numberIn = (digits: string): number => Number(digits.replace(',', '.'));
  const match = RATES.map((pattern) => pattern.exec(text)).find(Boolean);
  if (match) return numberIn(match[1]) * (match[2] ? 1000 : 1) || undefined;
  const [, before = '', period = '0', after = ''] = PERIOD.exec(text) ?? [];
  const rate = (ticksPerSecond(before) ?? ticksPerSecond(after) ?? 0) / numberIn(period);
  return rate > 0 && rate < Infinity ? rate : undefined;
}

/** True for a word that names the test side, false for the training side. */
export function isTestSide(word = ''): boolean | undefined {
  if (/^test(ing)?$/i.test(word)) return true;
  return /^(train(ing)?|val|valid|validation|dev)$/i.test(word) ? false : undefined;
}

export const SIDE_KEY = /^(split|category|set|subset|partition|side|usage)$/;

function factOf(key: string, value: string): Facts {
  const name = wordsOf(key).join('');
  if (/^(device|phone)?(platform|os|system|operatingsystem|(os|system)name)$/.test(name))
    return { apple: /^(ios|watchos|ipados|iphone ?os)\b/i.test(value) };
  if (/^standardi[sz](ation|ed)$/.test(name)) return { standardised: /^true$/i.test(value) };
  if (/(timezone|^tz|utcoffset)$/.test(name)) {
    const zone = value.replace(/^(gmt|utc) +(?=[-+])/i, '');
    return isZone(zone) ? { zone } : {};
  }
  if (/^((recording|session)?start(ed)?(date)?(time|at)?|datetime|systemtime(text)?)$/.test(name)) {
    const dated = (isMoment(value) && /^[^:]{5}/.test(value)) || /^\d{10,19}(\.\d+)?$/.test(value);
    return dated ? { startsAt: value } : {};
  }
  if (SIDE_KEY.test(name) && isTestSide(value) !== undefined) return { heldOut: isTestSide(value) };
  // A row of a table is no pair, and a form that nobody filled in says nothing.
  if (/[,;\t]/.test(value) || isBlank(value) || /^(unknown|none|default|0)$/i.test(value))
    return {};
  if (HEADING.test(value) || meaningOf(value).role === 'label') return {};
  const { role } = meaningOf(key);
  if (role === 'subject') return { subject: tidyName(value) };
  if (role !== 'label' || /^(target|category|annotation|act)$/.test(name)) return {};
  // In `9 - WAL - Walking - 300s` the name is the first piece that is no number.
  return { label: value.split(' - ').find((piece) => /^\p{L}/u.test(piece)) ?? value };
}

/** Only the facts that the text has are set, so that one result can be spread over another. */
export function factsIn(text: string): Facts {
  const rateHz = statedRate(text);
  const facts: Facts = rateHz ? { rateHz } : {};
  for (const line of text.split('\n')) {
    const [, key, value] = (line.length < 200 && PAIR.exec(line)) || [];
    if (value) Object.assign(facts, factOf(key, value));
  }
  return facts;
}
