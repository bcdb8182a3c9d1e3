/** The report of `adapt`: what was taught, and how the model did on it before. */
import { percent } from '../data/words.js';
import type { Adaptation } from '../adapt/adapt.js';
import { note, page, section, table, warnings } from './html.js';

export const TAUGHT_HEAD = ['class', 'examples', 'right before', 'right now'];

export const NO_SCORE =
  'The model has now learned these examples, so this is no score. For one, run imukit evaluate on another recording.';

export function taughtRows({ taught }: Adaptation): string[][] {
  return taught.map(({ name, isNew, examples, before, after }) => [
    name,
    examples.toLocaleString('en'),
    isNew ? 'new' : percent(before),
    percent(after),
  ]);
}

export function lookalikeAdvice({ taught }: Adaptation): string[] {
  return taught.flatMap(({ name, lookalike }) =>
    lookalike
      ? `The model took ${name} for ${lookalike}. If they are alike, give a few examples of ${lookalike} too, so that it learns the difference.`
      : [],
  );
}

export function adaptPage(adaptation: Adaptation, source: string): string {
  const { classes, taught, notices } = adaptation;
  const others = classes.filter((name) => !taught.some((one) => one.name === name));
  return page(
    'An adapted model',
    note(`From ${source}.`),
    warnings(notices.filter(({ level }) => level === 'warning').map(({ message }) => message)),
    section(
      'Taught',
      table(TAUGHT_HEAD, taughtRows(adaptation)),
      note(NO_SCORE),
      lookalikeAdvice(adaptation).map((advice) => note(advice)),
    ),
    others.length > 0 && section('Also known', note(others.join(', '))),
  );
}
