/** The mouse, pen and finger on the timeline. */
import {
  clamp,
  lengthOf,
  middleOf,
  rangeAt,
  type TimeRange,
  toMilliseconds,
} from '../intervals.js';
import { byId } from './dom.js';
import { type Edge, moveEdge } from './editing.js';
import { GUESS_LANE, LANES_HEIGHT } from './lanes.js';
import { pan, zoom } from './moving.js';
import { GUTTER } from './plots.js';
import type { State } from './state.js';

/** Pixels within which an edge is taken hold of, and within which a drag is still a click. */
const GRIP = 6;
const SLOP = 3;
const ZOOM_FOR_PIXEL = 0.0025;
const LINE_PIXELS = 30;

interface Drag {
  move(event: PointerEvent): void;
  drop?(event: PointerEvent): void;
  click?(): void;
}

const widthOf = (area: HTMLElement): number => area.clientWidth - GUTTER;

function timeIn(area: HTMLElement, view: TimeRange, { clientX }: MouseEvent): number {
  const share = (clientX - area.getBoundingClientRect().left - GUTTER) / widthOf(area);
  return view.start + clamp(share, 0, 1) * lengthOf(view);
}

const between = (a: number, b: number): TimeRange => ({
  start: Math.min(a, b),
  end: Math.max(a, b),
});

function onDrag(area: HTMLElement, begin: (event: PointerEvent) => Drag): void {
  area.onpointerdown = (down) => {
    if (down.button > 1) return;
    const drag = begin(down);
    let moved = false;
    area.setPointerCapture(down.pointerId);
    area.onpointermove = (event) => {
      if ((moved ||= Math.abs(event.clientX - down.clientX) > SLOP)) drag.move(event);
    };
    area.onpointerup = (event) => (moved ? drag.drop?.(event) : drag.click?.());
    area.onlostpointercapture = () => (area.onpointermove = area.onpointerup = null);
  };
}

export function listenToPointer(state: State): void {
  const [stage, overview] = [byId('stage'), byId('overview')];
  const timeOf = (event: MouseEvent): number => toMilliseconds(timeIn(stage, state.view, event));
  const heightOf = ({ clientY }: MouseEvent): number => clientY - stage.getBoundingClientRect().top;

  /** The selection's edges can be taken anywhere, and any label's in its lane. */
  function gripAt(event: MouseEvent): { range: TimeRange; edge: Edge } | undefined {
    const time = timeOf(event);
    const reach = (GRIP * lengthOf(state.view)) / widthOf(stage);
    const near = [time, time - reach, time + reach].map((at) => rangeAt(state.intervals, at));
    return [state.selection, ...(heightOf(event) < GUESS_LANE[0] ? near : [])]
      .flatMap((range) =>
        range ? (['start', 'end'] as const).map((edge) => ({ range, edge })) : [],
      )
      .find(({ range, edge }) => Math.abs(range[edge] - time) <= reach);
  }

  function click(event: MouseEvent): void {
    const [time, height] = [timeOf(event), heightOf(event)];
    const inGuesses = height >= GUESS_LANE[0] && height < LANES_HEIGHT;
    state.select(rangeAt(inGuesses ? state.openGuesses : state.intervals, time), time);
  }

  onDrag(stage, (down) => {
    const { view } = state;
    if (down.shiftKey || down.button === 1) {
      const move = ({ clientX }: MouseEvent): void => {
        const shift = ((down.clientX - clientX) / widthOf(stage)) * lengthOf(view);
        state.look({ start: view.start + shift, end: view.end + shift });
      };
      return { move };
    }
    const grip = gripAt(down);
    const anchor = grip ? grip.range[grip.edge === 'start' ? 'end' : 'start'] : timeOf(down);
    const label =
      grip &&
      state.intervals.find(
        ({ start, end }) => start === grip.range.start && end === grip.range.end,
      );
    return {
      move: (event) => state.select(between(anchor, timeOf(event)), timeOf(event)),
      drop: (event) => label && moveEdge(state, label, grip.edge, timeOf(event)),
      click: () => click(down),
    };
  });
  stage.addEventListener('pointermove', (event) => {
    stage.style.cursor = gripAt(event) ? 'ew-resize' : '';
  });
  stage.addEventListener(
    'wheel',
    (event) => {
      // Over the axes, the wheel scrolls through the sensors as usual.
      if (event.clientX < stage.getBoundingClientRect().left + GUTTER) return;
      event.preventDefault();
      const [x, y] = [event.deltaX, event.deltaY].map(
        (delta) => delta * (event.deltaMode ? LINE_PIXELS : 1),
      );
      if (event.shiftKey || Math.abs(x) > Math.abs(y))
        return pan(state, (x || y) / widthOf(stage), false);
      // A pinch on a touchpad comes as a small turn with Ctrl.
      const amount = clamp(y * ZOOM_FOR_PIXEL * (event.ctrlKey ? 4 : 1), -1, 1);
      zoom(state, Math.exp(amount), timeIn(stage, state.goal, event));
    },
    { passive: false },
  );

  onDrag(overview, (down) => {
    const move = (event: MouseEvent): void =>
      pan(
        state,
        (timeIn(overview, state.whole, event) - middleOf(state.goal)) / lengthOf(state.goal),
        false,
      );
    move(down);
    return { move };
  });
}
