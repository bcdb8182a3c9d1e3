// Labels stretches from the true labels, as suggested or at random, trains the default model on that
// table of labels, and scores it on the test subjects, whose recordings are never suggested.
// Usage: node bench/label/oracle.js DATA [TASKS] [BUDGETS] [SEEDS], such as `DATA falls,desk 1,2`. A budget of 1 is
// five stretches for each class and at least 20. Runs are kept in .cache/label/; curve.js draws them.
import { appendFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readData } from 'imukit/io';
import { train } from 'imukit/train';
import { csvLine } from '../../dist/io/csv.js';
import { Guide } from '../../dist/label/guide/guide.js';
import { classesOf, clipped, overlapping, painted } from '../../dist/label/intervals.js';
import { openProject } from '../../dist/label/project.js';
import { closeSpool } from '../../dist/label/recordings/spool.js';
import { createRandom } from '../../dist/signal/random.js';
import { SEEDS } from '../results/tasks.js';
import { HEADLINE, readRuns, RUNS, TEST_SUBJECTS } from './runs.js';

const SECONDS = 10;
/** The oracle answers this many suggestions before it asks again. */
const ROUND = 5;

/** A file for each recording. Only those of the test subjects keep their labels. Gives the others' true ones. */
function writeRecordings({ channels, classes, recordings }, testSubjects, folder) {
  const truth = new Map();
  for (const side of ['train', 'test']) mkdirSync(join(folder, side));
  recordings.forEach(({ subject, samples, labels, rateHz, times }, index) => {
    const isTest = testSubjects.includes(subject);
    const path = join(folder, isTest ? 'test' : 'train', `${String(index).padStart(4, '0')}.csv`);
    const timeOf = (row) => +(times?.[row] ?? row / rateHz).toFixed(3);
    const lines = [
      ['time', ...channels.map(({ name }) => name), 'subject', ...(isTest ? ['label'] : [])],
    ];
    const intervals = [];
    labels.forEach((id, row) => {
      const values = [...samples.subarray(row * channels.length, (row + 1) * channels.length)];
      const label = classes[id] ?? '';
      lines.push([
        timeOf(row),
        ...values.map((value) => +value.toFixed(4)),
        subject,
        ...(isTest ? [label] : []),
      ]);
      if (id >= 0 && id !== labels[row - 1]) intervals.push({ start: timeOf(row), label });
      if (id >= 0) intervals.at(-1).end = timeOf(row + 1);
    });
    writeFileSync(path, lines.map(csvLine).join(''));
    truth.set(path, intervals);
  });
  return truth;
}

/** Evenly over the recorded time, and none over another. */
function randomStretch(recordings, asked, random) {
  const total = recordings.reduce((sum, { seconds }) => sum + seconds, 0);
  for (;;) {
    let left = random.uniform() * total;
    const recording = recordings.findIndex(({ seconds }) => (left -= seconds) < 0);
    const { seconds } = recordings[recording];
    const start = +(random.uniform() * Math.max(0, seconds - SECONDS)).toFixed(3);
    const stretch = { recording, start, end: Math.min(seconds, start + SECONDS) };
    if (overlapping(asked[recording], stretch).length === 0) return stretch;
  }
}

/** With labels of one class there is no model to train, and the score is that of always giving that class. */
function constantScore(name, { classes, recordings }, testSubjects) {
  const labels = recordings.flatMap((one) =>
    testSubjects.includes(one.subject) ? [...one.labels] : [],
  );
  const known = labels.filter((id) => id >= 0);
  const share = known.filter((id) => classes[id] === name).length / known.length;
  return (2 * share) / (1 + share) / new Set(known).size;
}

async function trainedScore(folder, rows, testSubjects, seed) {
  const labels = join(folder, 'given.csv');
  writeFileSync(labels, [['file', 'start', 'end', 'label'], ...rows].map(csvLine).join(''));
  const dataset = await readData([join(folder, 'train'), join(folder, 'test')], { labels });
  // The novelty score has no say in the predictions.
  const { metrics } = await train(dataset, { testSubjects, seed, threads: 1, novelty: false });
  return metrics.test.macroF1;
}

async function measureTask(data, task, budgets, seeds, folder) {
  const testSubjects = TEST_SUBJECTS[task];
  const dataset = await readData(join(data, 'tasks', `${task}.csv.gz`));
  const truth = writeRecordings(dataset, testSubjects, folder);
  const { catalogue } = await openProject([join(folder, 'train')], {
    labels: join(folder, 'none.csv'),
  });
  const { recordings } = catalogue;
  const unit = Math.max(20, 5 * dataset.classes.length);

  for (const seed of seeds) {
    for (const choice of ['suggested', 'random']) {
      const guide = choice === 'suggested' && new Guide(catalogue, seed);
      const random = createRandom(seed, 'stretches');
      const [labels, asked] = [recordings.map(() => []), recordings.map(() => [])];
      let [stretches, seconds] = [0, 0];
      for (const budget of budgets) {
        // Rounds are whole whatever the budgets, so that each figure is the same if it is measured alone.
        while (stretches < budget * unit) {
          const round = guide ? guide.suggest(ROUND) : new Array(ROUND).fill();
          for (const suggestion of round) {
            const stretch = suggestion ?? randomStretch(recordings, asked, random);
            const { recording, start, end } = stretch;
            // Time that the authors left unlabelled costs a turn, and is not even marked as skipped.
            const answer = clipped(truth.get(recordings[recording].name), stretch);
            labels[recording] = painted(labels[recording], answer);
            asked[recording] = painted(asked[recording], [stretch]);
            seconds += end - start;
          }
          stretches += ROUND;
          if (guide) await guide.learn(labels);
        }
        const key = { task, seed, choice, budget };
        if (readRuns().some((run) => Object.keys(key).every((name) => run[name] === key[name])))
          continue;
        const rows = labels.flatMap((own, at) =>
          own.map(({ start, end, label }) => [recordings[at].name, start, end, label]),
        );
        const found = classesOf(labels);
        const score =
          found.length > 1
            ? await trainedScore(folder, rows, testSubjects, seed)
            : constantScore(found[0], dataset, testSubjects);
        const estimate = guide ? (await guide.assess()).estimate : undefined;
        const run = {
          ...key,
          stretches,
          minutes: seconds / 60,
          classes: found.length,
          score,
          estimate,
        };
        appendFileSync(RUNS, `${JSON.stringify(run)}\n`);
        console.log(task, seed, choice, `${stretches} stretches:`, (100 * score).toFixed(1));
      }
    }
  }
  closeSpool(catalogue.spool);
}

const numbersIn = (list) => list.split(',').map(Number);
const [data, tasks = HEADLINE.join(), budgets = '0.5,1,2', seeds = SEEDS.join()] =
  process.argv.slice(2);
if (!data) throw new Error('Usage: node bench/label/oracle.js DATA [TASKS] [BUDGETS] [SEEDS]');
for (const task of tasks.split(',')) {
  const folder = mkdtempSync(join(tmpdir(), 'imukit-bench-'));
  try {
    await measureTask(data, task, numbersIn(budgets), numbersIn(seeds), folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
