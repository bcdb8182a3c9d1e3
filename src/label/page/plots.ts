/** The signals: one uPlot for each sensor, all on the view's time axis. */
import uPlot from 'uplot';
import { groupBy } from '../../data/group-by.js';
import { byId, cssColour, element, swatch } from './dom.js';
import type { Columns } from './feeds.js';
import type { State } from './state.js';
import { ticksIn } from './time-text.js';

/** Pixels at the left of the stage, for the axes and the lanes' names. */
export const GUTTER = 52;
export const TIME_AXIS_HEIGHT = 26;
const LEAST_HEIGHT = 64;
const TICK_PIXELS = 105;
const FONT = '11px system-ui, sans-serif';

export class Plots {
  private readonly plots: { plot: uPlot; columns: number[] }[];
  private ticks = new Map<number, string>();
  private drawn: unknown[] = [];

  constructor(private readonly state: State) {
    const { channels } = state.setup;
    const sensors = [...groupBy(channels.keys(), (at) => channels[at].name.replace(/_[xyz]$/, ''))];
    byId('plots').style.minHeight = `${sensors.length * LEAST_HEIGHT + TIME_AXIS_HEIGHT}px`;
    this.plots = sensors.map(([name, columns], index) => {
      const colours = columns.map((column) => channels[column].axis ?? 'z');
      const plot = new uPlot(
        this.optionsFor(colours, index === sensors.length - 1),
        [[]],
        byId('plots-inner'),
      );
      const key = columns.flatMap((column) => {
        const { axis } = channels[column];
        return axis ? [swatch(`var(--${axis})`), axis] : [];
      });
      const title = element('b', {}, name);
      plot.root.append(
        element('div', { className: 'key' }, title, channels[columns[0]].unit, ...key),
      );
      return { plot, columns };
    });
  }

  draw(all: Columns | undefined): void {
    const { view, summary } = this.state;
    const { clientWidth: width, clientHeight } = byId('plots');
    const inputs = [all, view, width, clientHeight, cssColour('x')];
    if (inputs.every((input, at) => input === this.drawn[at])) return;
    this.drawn = inputs;
    this.ticks = ticksIn(view, Math.max(2, Math.floor(width / TICK_PIXELS)), summary.start);
    const each = Math.floor((clientHeight - TIME_AXIS_HEIGHT) / this.plots.length);
    this.plots.forEach(({ plot, columns }, index) => {
      const height = each + (index === this.plots.length - 1 ? TIME_AXIS_HEIGHT : 0);
      plot.batch(() => {
        if (plot.width !== width || plot.height !== height) plot.setSize({ width, height });
        plot.setData([all?.[0] ?? [], ...columns.map((column) => all?.[column + 1] ?? [])]);
      });
    });
  }

  private optionsFor(colours: readonly string[], isLast: boolean): uPlot.Options {
    const axis = {
      font: FONT,
      stroke: () => cssColour('muted'),
      grid: { stroke: () => cssColour('grid'), width: 1 },
      ticks: { show: false },
    };
    return {
      width: 300,
      height: LEAST_HEIGHT,
      padding: [8, 0, isLast ? 0 : 6, 0],
      pxAlign: false,
      cursor: { show: false },
      legend: { show: false },
      scales: {
        x: { time: false, range: () => [this.state.view.start, this.state.view.end] },
        y: { range: { min: { pad: 0.05 }, max: { pad: 0.2 } } },
      },
      axes: [
        {
          ...axis,
          size: isLast ? TIME_AXIS_HEIGHT : 0,
          splits: () => [...this.ticks.keys()],
          values: ({ bbox }, times) =>
            times.map((time) => {
              // A text at the very edge would be cut.
              const { start, end } = this.state.view;
              const room = ((end - time) / (end - start)) * (bbox.width / devicePixelRatio);
              return isLast && room > 30 ? this.ticks.get(time)! : '';
            }),
        },
        { ...axis, size: GUTTER, space: 28 },
      ],
      series: [
        {},
        ...colours.map((colour) => {
          const stroke = (): string => cssColour(colour);
          // A line over one device pixel wide is slow to draw when it is dense.
          return {
            stroke,
            width: devicePixelRatio > 1.5 ? 1 : 1 / devicePixelRatio,
            points: { size: 5, fill: stroke },
          };
        }),
      ],
    };
  }
}
