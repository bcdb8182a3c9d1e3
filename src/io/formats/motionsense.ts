/** MotionSense (Malekzadeh et al. 2019): an iPhone in a trouser pocket at 50 Hz, one file for each trial. */
import { pickColumns } from '../../data/rows.js';
import { triad } from '../../data/units.js';
import { InputError } from '../../errors.js';
import type { Source } from '../files/source.js';
import { type Context, within } from '../part/context.js';
import { withTotalAcceleration } from '../part/join.js';
import { type Format, type Part, withNames } from '../part/part.js';
import { planTables } from '../table/plan.js';
import type { Hints } from '../table/recorders.js';
import { tablePart } from '../table/table.js';

const TRIAL = /(?:^|\/)(dws|ups|wlk|jog|sit|std)_\d+\/sub_(\d+)\.csv$/;
/** The folders beside A_DeviceMotion_data hold the same trials from single sensors. */
const OTHER_RELEASES = /(B_Accelerometer|C_Gyroscope)_data/;
const TESTED = ['1', '6', '14', '19', '23'];
const CHANNELS = [...triad('acc'), ...triad('gyro')];
const HINTS: Hints = { rateHz: 50, only: ['linacc', 'gravity', 'gyro'] };

/** The channels are known, so a file is not opened until its rows are wanted. */
function trialPart(source: Source, context: Context): Part {
  const [, label, subject] = TRIAL.exec(source.path)!;
  const part: Part = {
    source,
    channels: CHANNELS,
    labelled: false,
    hasSubjects: false,
    async *read() {
      const [table] = await planTables(source, within(context, source), {
        hints: HINTS,
        keepOpen: true,
      });
      const whole = withTotalAcceleration(tablePart(table, context), context);
      const columns = CHANNELS.map(({ name }) =>
        whole.channels.findIndex((one) => one.name === name),
      );
      if (columns.includes(-1)) {
        await table.opened?.close();
        throw new InputError(
          `${source.name} is named as in MotionSense but lacks gravity, userAcceleration or rotationRate. Rename its folder.`,
        );
      }
      for await (const chunk of whole.read()) {
        yield { ...chunk, samples: pickColumns(chunk.samples, whole.channels.length, columns) };
      }
    },
  };
  return withNames(part, { label, subject }, context);
}

export const motionSense: Format = {
  claims: ({ path }) => TRIAL.test(path) && !OTHER_RELEASES.test(path),
  ownsFolder: true,
  open: (claimed, context) => ({
    parts: claimed.map((source) => trialPart(source, context)),
    preset: { name: 'MotionSense', rateHz: 50, window: 128, hop: 64, testSubjects: TESTED },
  }),
};
