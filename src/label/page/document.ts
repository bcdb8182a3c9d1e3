/** The page's markup. It holds nothing of the user's: the script fills that in as text. */
import { STYLE } from './style.js';

const button = (command: string, words: string, key = '', attributes = ''): string =>
  `<button data-command="${command}" ${attributes}>${words}${key && `<kbd>${key}</kbd>`}</button>`;

const icon = (command: string, sign: string, name: string): string =>
  button(command, sign, '', `class="icon" aria-label="${name}"`);

const CLOSE = '<form method="dialog"><button>Close<kbd>Esc</kbd></button></form>';

export const DOCUMENT = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>imukit label</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<script type="module" src="page.js"></script>
<header>
  <h1>imukit <span>label</span></h1>
  <span id="file"></span><span id="saving" role="status"></span>
  <nav>
    ${button('undo', 'Undo', '', 'id="undo"')}${button('redo', 'Redo', '', 'id="redo"')}
    ${button('help', 'Keys', '?')}${button('report', 'Report', 'E', 'id="open-report" hidden')}
    ${button('train', '<span id="train-text">Train</span>', 'T', 'id="train" class="strong"')}
  </nav>
</header>
<div id="notes" role="alert"></div>
<main>
  <section id="prompt" class="card">
    <div aria-live="polite"><h2 id="question">Loading…</h2><p id="hint"></p></div>
    <nav>
      ${button('accept', '<span id="guess"></span>', 'Enter', 'id="accept" class="primary" hidden')}
      ${button('name', 'Name it', 'C', 'id="name-class" hidden')}${button('skip', 'Skip', 'S', 'id="skip" hidden')}
      ${button('offer', 'Show me', 'G', 'id="go" class="primary" hidden')}
    </nav>
  </section>
  <section id="timeline" class="card">
    <nav>
      ${icon('previous', '‹', 'Previous recording')}<select id="recordings" aria-label="Recording"></select>
      ${icon('next', '›', 'Next recording')}<span id="place"></span>
    </nav>
    <canvas id="overview" aria-hidden="true"></canvas>
    <div id="stage" role="img" aria-label="The signals and their labels">
      <canvas id="lanes"></canvas><div id="plots"><div id="plots-inner"></div></div>
    </div>
    <nav>
      ${icon('out', '−', 'Zoom out')}${icon('in', '+', 'Zoom in')}${button('whole', 'Fit', 'F')}
      ${button('split', 'Split', 'X')}${button('delete', 'Delete', 'Del')}${button('video', 'Video', 'V')}
      <span class="quiet">Drag to mark · scroll to zoom · Shift-drag to move</span>
    </nav>
  </section>
  <aside>
    <section id="video" class="card" hidden>
      <video id="player" controls muted playsinline></video><p id="video-note" class="quiet"></p>
      ${button('mark', '<span id="mark-text"></span>', 'M')}
    </section>
    <section class="card"><h2>Classes${button('name', 'New', 'C')}</h2><ul id="classes"></ul></section>
    <section class="card">
      <h2>Score so far</h2><p id="score"></p>
      <canvas id="history" role="img" aria-label="The score against the time labelled" hidden></canvas>
      <p id="score-note" class="quiet"></p>
    </section>
    <section class="card"><h2>Doubted labels${button('doubt', 'Next', 'Q')}</h2><ul id="doubts"></ul></section>
  </aside>
</main>
<input id="video-file" type="file" accept="video/*" hidden>
<div id="toast" role="status" hidden></div>
<dialog id="naming">
  <form id="naming-form" method="dialog">
    <label id="naming-title" for="name"></label>
    <input id="name" list="names" autocomplete="off" required placeholder="such as walk"><datalist id="names"></datalist>
    <nav><button id="naming-cancel" type="button">Cancel</button><button class="primary">OK<kbd>Enter</kbd></button></nav>
  </form>
</dialog>
<dialog id="help" aria-label="Keys"><div id="keys"></div>${CLOSE}</dialog>
<dialog id="report" aria-label="Report">
  <nav><span>The model and this report are in <b id="report-folder"></b></span>${CLOSE}</nav>
  <iframe id="report-frame" title="Report"></iframe>
</dialog>
</html>
`;
