/** Scores as the terminal shows them. */
import { percent, printable } from '../data/words.js';
import type { EventScore } from '../evaluate/events.js';
import { intervalText, type SideScore } from '../evaluate/interval.js';
import type { Score, SubjectScore, Summary } from '../evaluate/score.js';
import { eventRows, eventsText, tradeOffRows } from '../report/event-words.js';
import { table } from './output.js';

function summaryText(score: Summary): string {
  return (
    `accuracy ${percent(score.accuracy)}, macro F1 ${percent(score.macroF1)} ` +
    `(precision ${percent(score.macroPrecision)}, recall ${percent(score.macroRecall)}) ` +
    `on ${score.windows.toLocaleString('en')} windows`
  );
}

/** A row for each class. Classes are numbered so that the confusion matrix stays narrow. */
function classTable({ classes, confusion }: Score): string {
  const number = (index: number): string => String(index + 1);
  const width = number(classes.length - 1).length;
  return table([
    [
      'class',
      'windows',
      'precision',
      'recall',
      'F1',
      ' taken for:',
      ...[...classes.keys()].map(number),
    ],
    ...classes.map(({ name, windows, precision, recall, f1 }, index) => [
      `${number(index).padStart(width)} ${name}`,
      String(windows),
      ...[precision, recall, f1].map((share) => (windows > 0 ? percent(share) : '-')),
      '',
      ...confusion[index].map((count) => (count > 0 ? String(count) : '.')),
    ]),
  ]);
}

function subjectTable(subjects: readonly SubjectScore[]): string {
  return table([
    ['subject', 'windows', 'accuracy', 'macro F1'],
    ...subjects.map(({ subject, windows, accuracy, macroF1 }) => [
      subject,
      String(windows),
      percent(accuracy),
      percent(macroF1),
    ]),
  ]);
}

export function eventScoreText(score: EventScore): string {
  const tradeOff = score.tradeOff.length > 0 ? [table(tradeOffRows(score))] : [];
  return [table(eventRows(score)), ...tradeOff, printable(eventsText(score))].join('\n\n');
}

/** The classes with their confusion matrix, the subjects if there are several, and the summary. */
export function scoreText(score: SideScore): string {
  const { bySubject: subjects, interval } = score;
  const bySubject = subjects.length > 1 ? [subjectTable(subjects)] : [];
  return [
    classTable(score),
    ...bySubject,
    summaryText(score) + (interval ? `\n${intervalText(interval)}` : ''),
  ].join('\n\n');
}
