/** The parts of the page that say where the user is and what to do next. */
import { counted } from '../../data/words.js';
import { lengthOf, middleOf, totalSeconds } from '../intervals.js';
import { byId, element, fill, setText, swatch } from './dom.js';
import { guessesOf, targetsOf } from './editing.js';
import type { State } from './state.js';
import { dayText, durationText, timeText } from './time-text.js';

/** Of a path, the part that tells one recording from another. */
export function shortName({ setup: { recordings } }: State, recording: number): string {
  const [first, last] = [recordings[0].name, recordings.at(-1)!.name];
  const { name } = recordings[recording];
  let shared = 0;
  while (shared < name.length && name[shared] === first[shared] && name[shared] === last[shared])
    shared++;
  return name.slice(name.slice(0, shared).search(/[^\\/]*$/));
}

function questionOf(state: State, hasGuess: boolean): [heading: string, hint: string] {
  const { selection, selectedLabel, offer, store } = state;
  if (selectedLabel) {
    const heading = `${selectedLabel.label || 'Skipped'}, ${durationText(lengthOf(selectedLabel))}`;
    return [heading, 'Drag an edge to move it, or press a number to change the class.'];
  }
  if (selection)
    return [
      `What is this ${durationText(lengthOf(selection))}?`,
      "Press a class's number, or name it.",
    ];
  if (state.seesOffer) {
    const hint = hasGuess
      ? "If the guess is wrong, press the right class's number, or drag over the part that differs."
      : 'Name the activity in the dashed box. Guesses begin once two classes have labels.';
    return [`What is this ${durationText(totalSeconds(state.unanswered))}?`, hint];
  }
  const free = 'Drag over the signals to mark a stretch yourself.';
  if (offer) return ['A suggestion is ready', free];
  if (store.status.guidance.error) return ['There are no suggestions', free];
  return store.isGuided
    ? ['Everything is labelled', 'Check the doubted labels, and train.']
    : ['Finding what to label next…', free];
}

export function showPrompt(state: State): void {
  const guesses = [...new Set(guessesOf(state).map(({ label }) => label))];
  const hasTarget = targetsOf(state).length > 0;
  const [heading, hint] = questionOf(state, guesses.length > 0);
  setText('question', heading);
  setText('hint', hint);
  byId('accept').hidden = guesses.length === 0;
  fill('guess', guesses, () => [
    'Accept',
    ...guesses.slice(0, 3).map((label) => element('b', {}, swatch(state.colourOf(label)), label)),
    guesses.length > 3 && `and ${guesses.length - 3} more`,
  ]);
  byId('name-class').hidden = byId('skip').hidden = !hasTarget;
  byId('name-class').classList.toggle('primary', guesses.length === 0);
  byId('go').hidden = hasTarget || !state.offer;
}

export function listRecordings(state: State): void {
  const list = byId<HTMLSelectElement>('recordings');
  state.setup.recordings.forEach(({ subject, seconds }, at) => {
    const words = [shortName(state, at), subject, durationText(seconds)];
    list.append(element('option', {}, words.filter(Boolean).join(' · ')));
  });
  list.onchange = () => state.open(list.selectedIndex);
  // Once the mouse has chosen, the keys are the timeline's again.
  list.onpointerdown = () => list.addEventListener('change', () => list.blur(), { once: true });
}

export function showPlace(state: State): void {
  const { summary, view, cursor } = state;
  const { start, gaps, faults } = summary;
  const list = byId<HTMLSelectElement>('recordings');
  if (list.dataset.shown !== String(state.recording))
    list.dataset.shown = String((list.selectedIndex = state.recording));
  const words = [
    start &&
      dayText(cursor ?? middleOf(view), start) + (start.absolute && !start.zone ? ' UTC' : ''),
    cursor !== undefined && timeText(cursor, 0.001, start),
    `${durationText(lengthOf(view))} in view`,
    gaps.length > 0 && counted(gaps.length, 'gap'),
    faults.length > 0 && counted(faults.length, 'fault'),
  ];
  setText('place', words.filter(Boolean).join(' · '));
}

export function showSaving({ store }: State): void {
  const { problem, warnings, training, guidance } = store.status;
  const trouble = store.trouble ?? problem;
  const held = store.isSaved
    ? 'All your changes are in the file.'
    : 'Your last change is kept in this browser until it can be saved.';
  setText('saving', store.isSaved ? 'Saved' : trouble ? 'Not saved' : 'Saving…');
  byId('saving').className = store.isSaved ? 'good' : trouble ? 'bad' : '';
  const notes = [
    trouble &&
      `${trouble} ${store.trouble ? held : 'Nothing is saved over it until it is mended.'}`,
    training.state === 'failed' && `Training failed. ${training.error}`,
    guidance.error && `The quick model failed. ${guidance.error}`,
    ...warnings,
  ].flatMap((note) => note || []);
  fill('notes', notes, () => notes.map((note) => element('p', {}, note)));
  for (const step of ['undo', 'redo'] as const)
    byId<HTMLButtonElement>(step).disabled = !store.can(step);
}
