/** Every action with its keys. The keyboard, the buttons and the list of keys all come from this table. */
import { SKIPPED } from '../intervals.js';
import { byId, element } from './dom.js';
import { accept, labelAs, nameClass, remove, rename, setEdge, split, step } from './editing.js';
import type { Finish } from './finish.js';
import { moveCursor, pan, selectNextGuess, visitLabel, visitNextDoubt, zoom } from './moving.js';
import type { State } from './state.js';
import type { Video } from './video.js';

type Command = [id: string, keys: string[], help: string, run: () => unknown];

export const CLASS_KEYS = [...'1234567890'];

const ARROWS: Partial<Record<string, string>> = {
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
  ' ': 'Space',
  Escape: 'Esc',
};

function commandsOf(state: State, video: Video, finish: Finish): Record<string, Command[]> {
  return {
    Label: [
      ['accept', ['Enter'], "Accept the model's guess", () => accept(state)],
      ['name', ['C'], 'Label with a name that you type', () => nameClass(state)],
      ['skip', ['S'], 'Skip: leave it unlabelled', () => labelAs(state, SKIPPED)],
      ['start', ['I', '['], 'Put the start at the cursor', () => setEdge(state, 'start')],
      ['end', ['O', ']'], 'Put the end at the cursor', () => setEdge(state, 'end')],
      ['split', ['X'], 'Split the label at the cursor', () => split(state)],
      ['delete', ['Delete', 'Backspace'], 'Delete', () => remove(state)],
      ['rename', ['R'], "Rename the selected label's class", () => rename(state)],
      ['undo', ['Ctrl+Z', 'U'], 'Undo', () => step(state, 'undo')],
      ['redo', ['Ctrl+Shift+Z', 'Ctrl+Y'], 'Redo', () => step(state, 'redo')],
    ],
    Select: [
      ['left', ['←'], 'Cursor left', () => moveCursor(state, -1)],
      ['right', ['→'], 'Cursor right', () => moveCursor(state, 1)],
      ['mark-left', ['Shift+←'], 'Mark leftwards', () => moveCursor(state, -1, true)],
      ['mark-right', ['Shift+→'], 'Mark rightwards', () => moveCursor(state, 1, true)],
      ['offer', ['G'], 'Go to the suggestion', () => state.goToOffer()],
      ['earlier', ['J'], 'Previous label', () => visitLabel(state, -1)],
      ['later', ['K'], 'Next label', () => visitLabel(state, 1)],
      ['guess', ['P'], 'Next prediction', () => selectNextGuess(state)],
      ['doubt', ['Q'], 'Next doubted label', () => visitNextDoubt(state)],
      ['clear', ['Esc'], 'Select nothing', () => state.select(undefined)],
    ],
    View: [
      ['in', ['↑', '+', '='], 'Zoom in', () => zoom(state, 0.5)],
      ['out', ['↓', '-'], 'Zoom out', () => zoom(state, 2)],
      ['back', ['A'], 'Move earlier', () => pan(state, -0.4)],
      ['on', ['D'], 'Move later', () => pan(state, 0.4)],
      ['whole', ['F'], 'Fit the whole recording', () => state.look(state.whole, true)],
      [
        'close',
        ['Z'],
        'Zoom to the selection',
        () => state.look(state.selection ?? state.goal, true),
      ],
      ['previous', [','], 'Previous recording', () => state.open(state.recording - 1)],
      ['next', ['.'], 'Next recording', () => state.open(state.recording + 1)],
    ],
    'Video and training': [
      ['video', ['V'], 'Choose a video', () => video.choose()],
      ['mark', ['M'], 'Line the video up with the cursor', () => video.toggleMark()],
      ['play', ['Space'], 'Play or pause', () => video.togglePlay()],
      ['train', ['T'], 'Train, and open the report', () => finish.train()],
      ['report', ['E'], 'Open the last report', () => finish.openReport()],
      ['help', ['?'], 'Show the keys', () => byId<HTMLDialogElement>('help').showModal()],
    ],
  };
}

/** Shift is named only where it does not already change the character. */
function keyOf({ key, code, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  // On a French keyboard the top row gives digits only with Shift.
  const typed =
    /^Digit/.test(code) && /^[&é"'(§è_!çà]$/.test(key) && !shiftKey ? code.slice(5) : key;
  const name = ARROWS[typed] ?? (typed.length === 1 ? typed.toUpperCase() : typed);
  const isCommand = ctrlKey || metaKey;
  return `${isCommand ? 'Ctrl+' : ''}${shiftKey && (isCommand || key.length > 1) ? 'Shift+' : ''}${name}`;
}

function showKeys(groups: Record<string, Command[]>): void {
  const line = (keys: readonly string[], help: string): HTMLElement =>
    element(
      'p',
      {},
      help,
      element('span', {}, ...keys.slice(0, 2).map((key) => element('kbd', {}, key))),
    );
  byId('keys').append(
    ...Object.entries(groups).map(([title, commands], at) =>
      element(
        'section',
        {},
        element('h2', {}, title),
        at === 0 && line(['1 to 9', '0'], 'Label with that class'),
        ...commands.map(([, keys, help]) => line(keys, help)),
      ),
    ),
  );
}

export function listenToKeys(state: State, video: Video, finish: Finish): void {
  const groups = commandsOf(state, video, finish);
  const commands = Object.values(groups).flat();
  showKeys(groups);
  for (const [id, keys, help, run] of commands) {
    for (const button of document.querySelectorAll<HTMLElement>(`[data-command="${id}"]`)) {
      button.title = `${help} (${keys[0]})`;
      button.onclick = run;
    }
  }
  // After a click, Enter and Space must not press the same button again.
  addEventListener('click', ({ detail, target }) => {
    if (detail > 0) (target as Element).closest('button')?.blur();
  });
  addEventListener('keydown', (event) => {
    const key = keyOf(event);
    const focused = (event.target as Element).tagName;
    const isTheirs =
      focused === 'SELECT' ||
      focused === 'VIDEO' ||
      (focused === 'BUTTON' && ['Enter', 'Space'].includes(key));
    if (isTheirs || event.altKey || document.querySelector('dialog[open]')) return;
    const label = state.classes[CLASS_KEYS.indexOf(key)] as string | undefined;
    const [id, , , run] = commands.find(([, keys]) => keys.includes(key)) ?? [];
    if (!run && label === undefined) return;
    event.preventDefault();
    // A key that is held down must not answer suggestions that nobody has seen.
    if (event.repeat && (!run || id === 'accept' || id === 'skip')) return;
    if (run) run();
    else labelAs(state, label!);
  });
}
