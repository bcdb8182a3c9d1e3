/** The build embeds ECharts in this module, in 1 MB, so that users need not install its 67 MB. */
export { init } from 'echarts';
