/** The classes, the estimate of the score, and the labels that the model doubts. */
import { groupBy } from '../../data/group-by.js';
import { listed } from '../../data/words.js';
import { type Labels, rangeAt, totalSeconds } from '../intervals.js';
import type { Estimate } from '../protocol.js';
import { CLASS_KEYS } from './commands.js';
import { byId, cssColour, element, fill, surfaceOf, swatch } from './dom.js';
import { labelAs, rename } from './editing.js';
import { visit } from './moving.js';
import { shortName } from './prompt.js';
import type { State } from './state.js';
import { durationText, timeText } from './time-text.js';

const MOST_HISTORY = 500;

const points = (share: number): string => String(Math.round(100 * share));

let totals: { labels: Labels; seconds: Map<string, number> } | undefined;

function secondsByClass(labels: Labels): Map<string, number> {
  if (totals?.labels !== labels) {
    const groups = [...groupBy(labels.flat(), ({ label }) => label)];
    totals = { labels, seconds: new Map(groups.map(([label, all]) => [label, totalSeconds(all)])) };
  }
  return totals.seconds;
}

export function showClasses(state: State): void {
  const seconds = secondsByClass(state.store.labels);
  const rows = state.classes.map((name) => ({ name, seconds: seconds.get(name) }));
  fill('classes', rows, () => [
    rows.length === 0 &&
      element('li', { className: 'quiet' }, 'Each name that you give gets a number key.'),
    ...rows.map(({ name, seconds }, at) => {
      const key = element('kbd', {}, CLASS_KEYS[at] ?? '\u00a0');
      key.style.background = state.colourOf(name);
      const forget = (): void => {
        state.memory.set(
          'classes',
          state.classes.filter((other) => other !== name),
        );
        state.onChange();
      };
      return element(
        'li',
        {},
        element(
          'button',
          { className: 'row', title: name, onclick: () => labelAs(state, name) },
          key,
          element('span', {}, name),
          element('small', {}, seconds ? durationText(seconds) : 'none'),
        ),
        seconds
          ? element(
              'button',
              {
                className: 'icon',
                title: 'Rename',
                ariaLabel: `Rename ${name}`,
                onclick: () => rename(state, name),
              },
              '✎',
            )
          : element(
              'button',
              { className: 'icon', title: 'Remove', ariaLabel: `Remove ${name}`, onclick: forget },
              '×',
            ),
      );
    }),
  ]);
}

function remember({ memory }: State, { labelledSeconds, macroF1 }: Estimate): void {
  const history = memory.get('history');
  if (String(history.at(-1)) === String([labelledSeconds, macroF1])) return;
  const before = history.filter(([seconds]) => seconds < labelledSeconds).slice(-MOST_HISTORY);
  memory.set('history', [...before, [labelledSeconds, macroF1]]);
}

/** The estimate against the time labelled. Where it flattens, more labels add little. */
function drawHistory({ memory }: State, isShown: boolean): void {
  const history = memory.get('history');
  const canvas = byId<HTMLCanvasElement>('history');
  canvas.hidden = !isShown || history.length < 2;
  if (canvas.hidden) return;
  const context = surfaceOf(canvas);
  const [[first], [last]] = [history[0], history.at(-1)!];
  const [width, height] = [canvas.clientWidth - 4, canvas.clientHeight - 4];
  for (const [seconds, score] of history)
    context.lineTo(2 + (width * (seconds - first)) / (last - first), 2 + height * (1 - score));
  Object.assign(context, {
    strokeStyle: cssColour('accent'),
    lineWidth: 2,
    lineJoin: 'round',
  }).stroke();
}

export function showEstimate(state: State): void {
  const { estimate } = state.store.status.guidance.assessment ?? {};
  if (estimate) remember(state, estimate);
  drawHistory(state, estimate !== undefined);
  fill('score', estimate, () =>
    estimate
      ? [
          element('b', {}, points(estimate.macroF1)),
          `macro F1, likely ${estimate.interval.map(points).join(' to ')}`,
        ]
      : [],
  );
  fill('score-note', estimate, () => {
    if (!estimate) return ['It appears once two classes each have a few labels.'];
    const { heldOut, untested, labelledSeconds } = estimate;
    return [
      `The quick model on held-out ${heldOut}, from ${durationText(labelledSeconds)} of labels. `,
      heldOut !== 'people' && 'Expect less on a new person. ',
      untested.length > 0 &&
        `${listed(untested, 3)} cannot score until labelled in other ${heldOut}.`,
    ];
  });
}

export function showDoubts(state: State): void {
  const { store, setup } = state;
  const doubts = (store.status.guidance.assessment?.doubts ?? []).filter(
    ({ recording, start, label }) => rangeAt(store.labels[recording], start)?.label === label,
  );
  fill('doubts', [doubts, state.classes], () => [
    doubts.length === 0 && element('li', { className: 'quiet' }, 'None so far.'),
    ...doubts.map((doubt) => {
      const { recording, start, label, guess, confidence } = doubt;
      const place = `${shortName(state, recording)} at ${timeText(start, 1, setup.recordings[recording].start)}`;
      const words = element(
        'span',
        {},
        ...[
          swatch(state.colourOf(label)),
          `${label} may be `,
          swatch(state.colourOf(guess)),
          guess,
        ],
        element('small', {}, `${points(confidence)}% · ${place}`),
      );
      return element(
        'li',
        {},
        element('button', { className: 'row', onclick: () => visit(state, doubt) }, words),
      );
    }),
  ]);
}
