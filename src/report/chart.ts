/** Draws an ECharts option as SVG, with no browser. The picture needs no script, font or network. */
import type { EChartsOption } from 'echarts';
import { init } from './echarts.js';

/** Okabe and Ito's colours, which people with colour blindness can tell apart. */
export const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];

export function chartSvg(option: EChartsOption, width: number, height: number): string {
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height });
  try {
    chart.setOption({ animation: false, backgroundColor: '#fff', color: COLOURS, ...option });
    // Without the attributes that only ECharts' own script reads.
    return chart.renderToSVGString().replace(/ ecmeta_\w+="[^"]*"/g, '');
  } finally {
    chart.dispose();
  }
}
