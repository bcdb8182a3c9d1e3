/** Builds elements. Text is only ever set as text, so no name of a class or file can become markup. */

type Child = Node | string | false | undefined;

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML'>>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== false && child !== undefined));
  return made;
}

const shown = new Map<string, string>();

/** Rebuilds an element only when `inputs` have changed, so that a click or the focus is not lost in it. */
export function fill(id: string, inputs: unknown, build: () => Child[]): void {
  const key = JSON.stringify(inputs) ?? '';
  if (shown.get(id) === key) return;
  shown.set(id, key);
  byId(id).replaceChildren(...element('div', {}, ...build()).childNodes);
}

export function setText(id: string, text: string): void {
  fill(id, text, () => [text]);
}

export function swatch(colour: string): HTMLElement {
  const dot = element('i', { className: 'swatch' });
  dot.style.background = colour;
  return dot;
}

export function cssColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** A cleared context for the canvas, measured in CSS pixels. */
export function surfaceOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) =>
    Math.round(size * devicePixelRatio),
  );
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext('2d')!;
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}

const TOAST_MS = 5000;
let toastTimer: number | undefined;

export function toast(message: string): void {
  const box = Object.assign(byId('toast'), { textContent: message, hidden: false });
  window.clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => (box.hidden = true), TOAST_MS);
}

/** Opens the dialog that asks for a name. Gives nothing if it is cancelled. */
export function askName(
  title: string,
  initial: string,
  known: readonly string[],
): Promise<string | undefined> {
  const [dialog, input] = [byId<HTMLDialogElement>('naming'), byId<HTMLInputElement>('name')];
  byId('naming-title').textContent = title;
  byId('names').replaceChildren(...known.map((value) => element('option', { value })));
  input.value = initial;
  dialog.showModal();
  input.select();
  return new Promise((resolve) => {
    byId('naming-form').onsubmit = () => resolve(input.value);
    byId('naming-cancel').onclick = () => dialog.close();
    dialog.onclose = () => dialog.open || resolve(undefined);
  });
}
