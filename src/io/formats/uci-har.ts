/** UCI HAR (Anguita et al. 2012): ready-cut windows of 128 samples at 50 Hz, one file for each axis. */
import { AXES } from '../../data/units.js';
import { InputError } from '../../errors.js';
import type { Source } from '../files/source.js';
import { textLines } from '../files/text.js';
import type { Context } from '../part/context.js';
import type { Format, Part } from '../part/part.js';
import { readMatrix } from './matrix.js';
import { precutPreset, triadNames, type Window, windowsPart } from './windows.js';

const [LENGTH, RATE_HZ] = [128, 50];
const SIGNALS = ['total_acc', 'body_acc', 'body_gyro'].flatMap((signal) =>
  AXES.map((axis) => `${signal}_${axis}`),
);
const NAMES = [
  ...triadNames('acc', 'g'),
  ...triadNames('linacc', 'g'),
  ...triadNames('gyro', 'rad/s'),
];
const ACTIVITIES = [
  'WALKING',
  'WALKING_UPSTAIRS',
  'WALKING_DOWNSTAIRS',
  'SITTING',
  'STANDING',
  'LAYING',
];
export const UCI_TEST_SUBJECTS = ['2', '4', '9', '10', '12', '13', '18', '20', '24'];
const FIRST_SIGNAL = /^(.*)Inertial[ _]Signals\/total_acc_x_(train|test)\.txt$/;

async function activityNames(all: readonly Source[]): Promise<string[]> {
  const file = all.find(({ path }) => path.endsWith('/activity_labels.txt'));
  const names = [...ACTIVITIES];
  for await (const [line] of file ? textLines(file) : []) {
    const [, code, name] = /^\s*(\d{1,2})\s+(\S.*)/.exec(line) ?? [];
    if (name) names[Number(code) - 1] = name;
  }
  return names;
}

function sidePart(source: Source, all: readonly Source[], context: Context): Part {
  const [, folder, side] = FIRST_SIGNAL.exec(source.path)!;
  const find = (name: string): Source => {
    const found = all.find(
      ({ path }) => path.startsWith(folder) && path.endsWith(`/${name}_${side}.txt`),
    );
    if (found) return found;
    throw new InputError(
      `${source.root} looks like UCI HAR but lacks ${name}_${side}.txt. Give the whole data set.`,
    );
  };
  const files = ['y', 'subject', ...SIGNALS].map(find);
  async function* windows(): AsyncGenerator<Window> {
    const [labels, subjects, ...signals] = await Promise.all(
      files.map((file, index) => readMatrix(file, index < 2 ? 1 : LENGTH)),
    );
    const counts = [
      labels.length,
      subjects.length,
      ...signals.map((signal) => signal.length / LENGTH),
    ];
    const odd = counts.findIndex((count) => count !== counts[0]);
    if (odd >= 0) {
      throw new InputError(
        `${files[odd].name} has ${counts[odd]} rows and ${files[0].name} has ${counts[0]}. Copy or download them again.`,
      );
    }
    const names = await activityNames(all);
    const width = signals.length;
    for (let window = 0; window < labels.length; window++) {
      const samples = new Float32Array(LENGTH * width);
      signals.forEach((signal, c) => {
        for (let t = 0; t < LENGTH; t++) samples[t * width + c] = signal[window * LENGTH + t];
      });
      yield {
        samples,
        label: names[labels[window] - 1] ?? String(labels[window]),
        subject: String(subjects[window]),
      };
    }
  }
  const named = { ...source, name: source.name.replace(/.Inertial[ _]Signals.*/, '') };
  const known = { names: NAMES, rateHz: RATE_HZ, labelled: true, hasSubjects: true };
  return { ...windowsPart({ ...known, source: named, windows }, context), files: files.length };
}

export const uciHar: Format = {
  claims: ({ path }) => FIRST_SIGNAL.test(path),
  ownsFolder: true,
  open: (claimed, context, all) => ({
    parts: [...claimed].reverse().map((source) => sidePart(source, all, context)),
    preset: {
      ...precutPreset('UCI HAR', LENGTH, RATE_HZ),
      hop: LENGTH / 2,
      testSubjects: UCI_TEST_SUBJECTS,
    },
  }),
};
