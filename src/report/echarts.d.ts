/** ECharts as one file, which loads in a quarter of the time that its several hundred modules take. */
declare module 'echarts/dist/echarts.esm.min' {
  export * from 'echarts';
}
