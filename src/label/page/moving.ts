/** Moves the view, the cursor and the selection. */
import { clamp, lengthOf, middleOf, type Stretch, toMilliseconds } from '../intervals.js';
import { toast } from './dom.js';
import type { State } from './state.js';

/** The cursor crosses the view in this many presses. */
const CURSOR_STEPS = 100;

/** `anchor` is the time that stays in place. */
export function zoom(state: State, factor: number, anchor?: number): void {
  const { start, end } = state.goal;
  const { cursor = NaN } = state;
  const at = anchor ?? (cursor >= start && cursor <= end ? cursor : middleOf(state.goal));
  if (factor < 1 && lengthOf(state.goal) <= state.shortestView * 1.001) return;
  state.look(
    { start: at + (start - at) * factor, end: at + (end - at) * factor },
    anchor === undefined,
  );
}

export function pan(state: State, share: number, glides = true): void {
  const { start, end } = state.goal;
  const shift = share * (end - start);
  state.look({ start: start + shift, end: end + shift }, glides);
}

export function keepCursorInView(state: State): void {
  const { cursor, goal } = state;
  if (cursor === undefined || (cursor >= goal.start && cursor <= goal.end)) return;
  pan(state, (cursor - middleOf(goal)) / lengthOf(goal));
}

/** With `extending`, the selection runs from where it began to the cursor. */
export function moveCursor(state: State, steps: number, extending = false): void {
  const { goal, selection, summary } = state;
  const from = state.cursor ?? toMilliseconds(middleOf(goal));
  const stride = Math.max(lengthOf(goal) / CURSOR_STEPS, 1 / summary.rateHz, 0.001);
  const to = toMilliseconds(clamp(from + steps * stride, 0, summary.seconds));
  const anchor =
    from === selection?.end
      ? selection.start
      : from === selection?.start
        ? selection.end
        : toMilliseconds(from);
  state.select(
    extending ? { start: Math.min(anchor, to), end: Math.max(anchor, to) } : selection,
    to,
  );
  keepCursorInView(state);
}

export function visit(state: State, stretch: Stretch): void {
  state.reveal(stretch);
  state.select(stretch, stretch.start);
}

/** Selects the next or the previous label, in whichever recording it is. */
export function visitLabel(state: State, direction: 1 | -1): void {
  const time = state.selection?.start ?? state.cursor ?? (direction > 0 ? -Infinity : Infinity);
  const all = state.store.labels.flatMap((own, recording) =>
    own.map((one) => ({ ...one, recording })),
  );
  const isBeyond = ({ recording, start }: Stretch): boolean =>
    direction * (recording - state.recording || start - time) > 0;
  const found = direction > 0 ? all.find(isBeyond) : all.findLast(isBeyond);
  if (found) visit(state, found);
  else toast(`There is no ${direction > 0 ? 'later' : 'earlier'} label.`);
}

export function selectNextGuess(state: State): void {
  const time = state.selection?.end ?? state.cursor ?? state.goal.start;
  const found = state.openGuesses.find(({ end }) => end > time);
  if (!found) return toast('The model has no further guess near here.');
  state.select(found, found.start);
  keepCursorInView(state);
}

export function visitNextDoubt(state: State): void {
  const { doubts = [] } = state.store.status.guidance.assessment ?? {};
  const at = doubts.findIndex(
    ({ recording, start }) => recording === state.recording && start === state.selection?.start,
  );
  if (doubts.length > 0) visit(state, doubts[(at + 1) % doubts.length]);
  else toast('The model doubts no label.');
}
