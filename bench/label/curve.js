// Prints the runs of oracle.js as a table, and draws docs/images/labelling-curve.svg.
// Usage: node bench/label/curve.js
import { writeFileSync } from 'node:fs';
import { groupsOf } from '../../dist/data/group-by.js';
import { chartSvg } from '../../dist/report/chart.js';
import { HEADLINE, readRuns } from './runs.js';

const CHOICES = ['suggested', 'random'];

const meanOf = (items, valueOf) => items.reduce((sum, one) => sum + valueOf(one), 0) / items.length;
const points = (runs, valueOf) => +(100 * meanOf(runs, valueOf)).toFixed(1);

const rows = groupsOf(readRuns(), ({ task, budget }) => `${task} ${budget}`).map((runs) => {
  const [{ task, budget, stretches }] = runs;
  const [suggested, random] = CHOICES.map((name) => runs.filter(({ choice }) => choice === name));
  const estimated = suggested.filter(({ estimate }) => estimate);
  return {
    ...{ task, budget, stretches, runs: runs.length },
    suggested: points(suggested, ({ score }) => score),
    random: points(random, ({ score }) => score),
    estimate: points(estimated, ({ estimate }) => estimate.macroF1),
    'in interval': estimated.filter(
      ({ score, estimate: { interval } }) => score >= interval[0] && score <= interval[1],
    ).length,
    minutes: [suggested, random].map((own) => +meanOf(own, ({ minutes }) => minutes).toFixed(1)),
  };
});
rows.sort((a, b) => a.budget - b.budget);
console.table(rows);
for (const own of groupsOf(
  rows.filter(({ task }) => HEADLINE.includes(task)),
  ({ budget }) => budget,
)) {
  const means = CHOICES.map(
    (choice) => `${choice} ${meanOf(own, (row) => row[choice]).toFixed(1)}`,
  );
  console.log(`Budget ${own[0].budget}, the mean of ${own.length} tasks: ${means.join(', ')}`);
}

const panels = (make) =>
  HEADLINE.map((task, gridIndex) => make({ task, gridIndex, left: 56 + 218 * gridIndex }));
const option = {
  legend: { data: CHOICES, top: 4 },
  title: panels(({ task, left }) => ({ text: task, left, top: 28, textStyle: { fontSize: 14 } })),
  grid: panels(({ left }) => ({ left, width: 180, top: 62, bottom: 48 })),
  xAxis: panels(({ gridIndex }) => ({
    gridIndex,
    name: 'minutes labelled',
    nameLocation: 'middle',
    nameGap: 26,
    splitNumber: 4,
  })),
  yAxis: panels(({ gridIndex }) => ({
    ...{ gridIndex, min: 20, max: 100 },
    ...(gridIndex === 0 && { name: 'macro F1', nameLocation: 'middle', nameGap: 34 }),
  })),
  series: panels(({ task, gridIndex }) =>
    CHOICES.map((name, at) => ({
      ...{ type: 'line', name, xAxisIndex: gridIndex, yAxisIndex: gridIndex },
      lineStyle: { type: at === 0 ? 'solid' : 'dashed' },
      data: rows.filter((row) => row.task === task).map((row) => [row.minutes[at], row[name]]),
    })),
  ).flat(),
};
writeFileSync(
  new URL('../../docs/images/labelling-curve.svg', import.meta.url),
  chartSvg(option, 910, 300),
);
