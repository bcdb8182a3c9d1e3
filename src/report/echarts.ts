/**
 * The parts of ECharts that reports draw with; a new kind of chart must be added here. The build replaces
 * this module by a bundle of them: see scripts/embed-libraries.js.
 */
import { CustomChart, HeatmapChart, LineChart, ScatterChart } from 'echarts/charts';
import {
  GridSimpleComponent,
  LegendPlainComponent,
  TitleComponent,
  VisualMapContinuousComponent,
} from 'echarts/components';
import { use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';

use([CustomChart, HeatmapChart, LineChart, ScatterChart, SVGRenderer]);
use([GridSimpleComponent, LegendPlainComponent, TitleComponent, VisualMapContinuousComponent]);

export { init } from 'echarts/core';
