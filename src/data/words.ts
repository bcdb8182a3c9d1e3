/** Names and counts as messages show them. */

const DIGITS = /(\d+)/;

/** Orders `s2` before `s10`, the same way in every locale. */
export function naturalOrder(first: string, second: string): number {
  const [a, b] = [first.split(DIGITS), second.split(DIGITS)];
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    if (a[i] === b[i]) continue;
    return (i % 2 === 1 && Number(a[i]) - Number(b[i])) || (a[i] < b[i] ? -1 : 1);
  }
  return a.length - b.length;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Names between commas, cut short where there are many. */
export function listed(names: readonly string[], most = 12): string {
  const rest = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).join(', ') + rest;
}

/** A piece of someone's file, short and with nothing in it that a terminal would obey. */
export function quoted(text: string): string {
  return `"${printable(text.slice(0, 60))}${text.length > 60 ? '...' : ''}"`;
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** Three significant digits, with no trailing zeros. */
export function rounded(value: number): string {
  return String(Number(value.toPrecision(3)));
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}
