/** Pages that are one file, with no script. Whatever is put in a template is text, unless it is `Html`. */

export class Html {
  constructor(readonly markup: string) {}
}

/** `false` and `undefined` leave nothing, so that a part can hang on a condition. */
export type Part = Html | string | number | false | undefined | readonly Part[];

function markupOf(part: Part): string {
  if (part instanceof Html) return part.markup;
  if (typeof part === 'object') return part.map(markupOf).join('');
  if (part === false || part === undefined) return '';
  return String(part).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function markup(pieces: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(pieces.map((piece, index) => piece + markupOf(parts[index])).join(''));
}

/** Nothing, if it has no content. */
export function section(heading: string, ...parts: Part[]): Part {
  return markupOf(parts) !== '' && markup`<section><h2>${heading}</h2>${parts}</section>\n`;
}

export function note(...parts: Part[]): Html {
  return markup`<p class="note">${parts}</p>`;
}

export function warnings(texts: readonly string[]): Part {
  return texts.map((text) => markup`<p class="warning">${text}</p>`);
}

/** Side by side, where there is room. */
export function row(...parts: Part[]): Part {
  return markupOf(parts) !== '' && markup`<div class="row">${parts}</div>`;
}

/** `svg` comes from `chartSvg`, which has escaped its text. */
export function figure(svg: string, caption: Part): Html {
  return markup`<figure>${new Html(svg)}<figcaption>${caption}</figcaption></figure>`;
}

export function headline(figures: readonly (readonly [value: string, meaning: string])[]): Html {
  const cells = figures.map(([value, meaning]) => markup`<div><b>${value}</b>${meaning}</div>`);
  return markup`<div class="headline">${cells}</div>`;
}

/** The first `left` columns are words, and the rest are numbers. */
export function table(head: readonly string[], rows: readonly (readonly Part[])[], left = 1): Html {
  const side = (column: number): string => (column < left ? 'words' : 'number');
  const heads = head.map((cell, column) => markup`<th class="${side(column)}">${cell}</th>`);
  const body = rows.map(
    (cells) =>
      markup`<tr>${cells.map((cell, column) => markup`<td class="${side(column)}">${cell}</td>`)}</tr>\n`,
  );
  return markup`<div class="table"><table><thead><tr>${heads}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function link(path: string, text: Part): Html {
  return markup`<a href="${path}">${text}</a>`;
}

const STYLE = new Html(`
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 1080px; margin: 0 auto; padding: 24px 20px 64px; overflow-wrap: break-word }
h1 { font-size: 26px; margin: 0 0 12px }
h2 { font-size: 18px; margin: 36px 0 10px; padding-top: 14px; border-top: 1px solid #dde2e8 }
a { color: #0067a3 }
code { font-size: 13px }
.note, figcaption { color: #566070; font-size: 13.5px; margin: 6px 0 }
.warning { background: #fff4e0; border-left: 4px solid #e69f00; padding: 8px 12px }
.headline { display: flex; flex-wrap: wrap; gap: 12px; margin: 12px 0 }
.headline div { flex: 1 1 130px; background: #f2f5f8; border-radius: 8px; padding: 12px 16px; color: #566070; font-size: 13.5px }
.headline b { display: block; color: #1c2430; font-size: 24px; white-space: nowrap }
.row { display: flex; flex-wrap: wrap; gap: 12px 28px; align-items: flex-start }
.row > figure { flex: 1 1 440px; max-width: max-content }
figure { display: grid; grid-template-columns: minmax(0, max-content); margin: 8px 0; max-width: 100% }
figcaption { contain: inline-size }
svg { max-width: 100%; height: auto }
.table { overflow-x: auto; max-width: 100%; margin: 8px 0 }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: 4px 8px; border-bottom: 1px solid #e6eaee; vertical-align: top }
th { color: #566070; font-weight: 600; vertical-align: bottom }
.words { text-align: left; max-width: 46em }
.number { text-align: right }
td.number { white-space: nowrap }
`);

export function page(title: string, ...parts: Part[]): string {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${parts}
</html>
`.markup;
}

/** The name of a page in its folder, by which other pages link to it. */
export const REPORT = 'report.html';
