/** Everything that changes the labels. Each call is one edit, and so one step to undo. */
import { nameKey, tidyName } from '../../data/classes.js';
import { faultInName } from '../class-names.js';
import { type Edit, editBetween } from '../edits.js';
import {
  classesOf,
  clipped,
  erased,
  type Interval,
  painted,
  rangeAt,
  type TimeRange,
  toMilliseconds,
  uncovered,
} from '../intervals.js';
import { askName, toast } from './dom.js';
import type { State } from './state.js';

export type Edge = keyof TimeRange;

function commit(state: State, intervals: readonly Interval[]): boolean {
  return state.store.edit(editBetween(state.recording, state.intervals, intervals));
}

/** What a class key would label: the selection, or else what is left of the offer, if that is in view. */
export function targetsOf(state: State): TimeRange[] {
  if (state.selection) return [state.selection];
  return state.seesOffer ? state.unanswered : [];
}

/** What Enter would accept. It never replaces a label. */
export function guessesOf(state: State): Interval[] {
  const { selection, predictions, offer } = state;
  const guesses = selection ? (predictions.coarse ? [] : predictions.intervals) : offer?.parts;
  return targetsOf(state)
    .flatMap((target) => uncovered(state.intervals, target))
    .flatMap((free) => clipped(guesses ?? [], free));
}

function add(state: State, intervals: readonly Interval[]): void {
  if (commit(state, painted(state.intervals, intervals))) state.select(undefined);
  state.renewOffer();
}

export function labelAs(state: State, label: string): void {
  const targets = targetsOf(state);
  if (targets.length === 0) return toast('Drag over the signals to mark a stretch first.');
  add(
    state,
    targets.map((range) => ({ ...state.selectedLabel, ...range, label })),
  );
}

/** As the class is already spelt, if it is not new. */
async function askClass(state: State, title: string, own = ''): Promise<string | undefined> {
  const others = state.classes.filter((name) => name !== own);
  const typed = await askName(title, own, others);
  if (typed === undefined) return undefined;
  const name = tidyName(tidyName(typed));
  const fault = faultInName(name);
  if (fault) return void toast(fault);
  return others.find((other) => nameKey(other) === nameKey(name)) ?? name;
}

export async function nameClass(state: State): Promise<void> {
  // The view must not move on to a new offer behind the dialog.
  state.following = false;
  const hasTarget = targetsOf(state).length > 0;
  const name = await askClass(state, hasTarget ? 'Label this stretch as' : 'Add a class');
  if (name === undefined) return;
  state.memory.set('classes', [...new Set([...state.classes, name])]);
  if (hasTarget) labelAs(state, name);
  state.onChange();
}

export async function accept(state: State): Promise<void> {
  const guesses = guessesOf(state);
  if (guesses.length > 0) return add(state, guesses);
  if (targetsOf(state).length === 0) return state.goToOffer();
  if (state.selection && state.predictions.coarse && !state.selectedLabel)
    return toast('At this zoom the guesses are only a sketch. Zoom in to accept them.');
  return nameClass(state);
}

/** Renaming to the name of another class merges the two. */
export async function rename(state: State, old = state.selectedLabel?.label): Promise<void> {
  if (!old) return toast('Select a label first, or press the pencil beside a class.');
  const name = await askClass(state, `Rename ${old}`, old);
  if (name === undefined || name === old) return;
  const classes = state.classes.map((one) => (one === old ? name : one));
  const edit = state.store.labels.flatMap((before, recording) => {
    const after = before.map((one) => (one.label === old ? { ...one, label: name } : one));
    return editBetween(recording, before, after);
  });
  if (edit.length === 0 || state.store.edit(edit))
    state.memory.set('classes', [...new Set(classes)]);
  state.onChange();
}

export function remove(state: State): void {
  const range = state.selection ?? rangeAt(state.intervals, state.cursor ?? NaN);
  if (!range) return toast('Select a label or a stretch to delete.');
  if (commit(state, erased(state.intervals, range))) state.select(undefined);
}

export function split(state: State): void {
  const time = toMilliseconds(state.cursor ?? NaN);
  const whole = rangeAt(state.intervals, time);
  if (!whole || whole.start === time) return toast('Put the cursor inside a label to split it.');
  const later = { ...whole, start: time };
  if (commit(state, painted(state.intervals, [later]))) state.select(later);
}

/** A neighbour that shares the edge moves with it. */
export function moveEdge(state: State, label: Interval, edge: Edge, time: number): void {
  const moved = { ...label, [edge]: toMilliseconds(time) };
  if (moved.end <= moved.start) return toast('A label must end after it starts.');
  const facing = edge === 'start' ? 'end' : 'start';
  const neighbours = state.intervals
    .filter((other) => other[facing] === label[edge])
    .map((other) => ({ ...other, [facing]: moved[edge] }));
  if (commit(state, painted(erased(state.intervals, label), [...neighbours, moved])))
    state.select(moved);
}

/** Puts an edge of the selected label at the cursor, or else marks an edge of the selection there. */
export function setEdge(state: State, edge: Edge): void {
  const { cursor, selection, selectedLabel, view } = state;
  if (cursor === undefined) return toast('Click or press an arrow key to place the cursor first.');
  if (selectedLabel) return moveEdge(state, selectedLabel, edge, cursor);
  const range = { ...(selection ?? view), [edge]: cursor };
  state.select({ start: toMilliseconds(range.start), end: toMilliseconds(range.end) });
}

/** A class whose renaming is undone gets its key and its colour back. */
function keepKeyIfRenamed(state: State, classes: readonly string[], [change]: Edit): void {
  const [old, name] = [change.removed.at(0)?.label, change.added.at(0)?.label];
  if (!old || !name || classes.includes(name) || classesOf(state.store.labels).includes(old))
    return;
  state.memory.set('classes', classes.with(classes.indexOf(old), name));
}

export function step(state: State, direction: 'undo' | 'redo'): void {
  const { classes } = state;
  const edit = state.store.step(direction);
  if (edit) keepKeyIfRenamed(state, classes, edit);
  if (edit?.length !== 1) return;
  const [{ recording, removed, added }] = edit;
  const touched = [...removed, ...added];
  const start = touched.reduce((least, one) => Math.min(least, one.start), Infinity);
  const end = touched.reduce((most, one) => Math.max(most, one.end), 0);
  if (recording !== state.recording || start >= state.goal.end || end <= state.goal.start)
    state.reveal({ recording, start, end });
  // What was just unlabelled is selected, so that one key labels it rightly.
  state.select(added.length === 0 && removed.length === 1 ? removed[0] : undefined);
}
