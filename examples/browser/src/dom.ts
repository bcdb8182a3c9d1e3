/** Small things that every part of the page needs. */

const COLOURS = ['#1c7ed6', '#d6336c', '#0ca678', '#845ef7', '#1098ad', '#74b816', '#be4bdb'];
const NO_CLASS = '#868e96';

export function colourOf(classIndex: number): string {
  return COLOURS[classIndex % COLOURS.length] ?? NO_CLASS;
}

export function element<Found extends HTMLElement = HTMLButtonElement>(
  selector: string,
  within: ParentNode = document,
): Found {
  return within.querySelector<Found>(selector)!;
}

export function fromTemplate(selector: string): HTMLElement {
  return element<HTMLTemplateElement>(selector).content.firstElementChild!.cloneNode(
    true,
  ) as HTMLElement;
}

export function say(message: string): void {
  element('#message p').textContent = message;
  element('#message').hidden = message === '';
}

/** Runs what the user asked for, and shows them why if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  say('');
  try {
    await action();
  } catch (error) {
    say(error instanceof Error ? error.message : String(error));
  }
}

export function onClick(button: HTMLElement | string, action: () => unknown): void {
  (typeof button === 'string' ? element(button) : button).onclick = () => attempt(action);
}

export function download(name: string, contents: BlobPart): void {
  const href = URL.createObjectURL(new Blob([contents]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  // Safari reads the link only after its user has agreed to the download.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
