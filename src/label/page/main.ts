/** The page's script. The build replaces this module by a bundle of all that it imports, uPlot included. */
import type { Setup, Status } from '../protocol.js';
import { listenToKeys } from './commands.js';
import { byId, setText } from './dom.js';
import { Feeds } from './feeds.js';
import { Finish } from './finish.js';
import { drawOverview, drawStage } from './lanes.js';
import { Memory } from './memory.js';
import { Plots } from './plots.js';
import { listenToPointer } from './pointer.js';
import { listRecordings, showPlace, showPrompt, showSaving } from './prompt.js';
import { showClasses, showDoubts, showEstimate } from './sidebar.js';
import { State } from './state.js';
import { Store } from './store.js';
import { Video } from './video.js';

const load = async <Answer>(route: string): Promise<Answer> =>
  (await (await fetch(route)).json()) as Answer;
const [setup, status] = await Promise.all([load<Setup>('setup'), load<Status>('status')]);

const memory = new Memory(setup.identity);
const store = new Store(status, memory);
const state = new State(setup, store, memory);
const [feeds, plots] = [new Feeds(state), new Plots(state)];
const [video, finish] = [new Video(state), new Finish(state)];

let isDue = false;

function render(): void {
  state.renewOffer();
  isDue = false;
  video.update();
  finish.update();
  feeds.follow();
  for (const show of [showSaving, showPrompt, showPlace, showClasses, showEstimate, showDoubts])
    show(state);
  plots.draw(feeds.columns);
  drawStage(state);
  drawOverview(state, feeds.outline.answer);
}

function schedule(): void {
  if (!isDue) requestAnimationFrame(render);
  isDue = true;
}

state.onChange = store.onChange = schedule;
new ResizeObserver(schedule).observe(byId('stage'));
matchMedia('(prefers-color-scheme: dark)').onchange = schedule;
addEventListener('beforeunload', (event) => store.isSaved || event.preventDefault());

document.title = `${setup.file} · imukit label`;
setText('file', setup.file);
listRecordings(state);
listenToKeys(state, video, finish);
listenToPointer(state);
schedule();
