/** Invented people doing invented activities, for the demo and for tests. It is not real motion. */
import { checkPositive, checkWhole } from '../signal/checks.js';
import { createRandom, type Random } from '../signal/random.js';
import type { Dataset, Recording } from './dataset.js';
import { RADIANS_PER_DEGREE, STANDARD_GRAVITY, triad } from './units.js';

export interface SimulationOptions {
  seed?: number;
  subjects?: number;
  /** Of each activity, for each subject. */
  seconds?: number;
  rateHz?: number;
  /** How far each person's sensor may be rotated from upright. */
  maxDegrees?: number;
}

interface Activity {
  stepHz: number;
  /** Of the vertical bounce in m/s², and of the swing about the sideways axis in radians. */
  bounce: number;
  swing: number;
  /** The share of the second harmonic, which a heel strike raises. */
  impact: number;
  /** The forward lean of the sensor, in radians. */
  lean: number;
}

const ACTIVITIES: Record<string, Activity> = {
  cycle: { stepHz: 2.5, bounce: 1.1, swing: 0.35, impact: 0.05, lean: 0.8 },
  run: { stepHz: 2.7, bounce: 7.5, swing: 0.45, impact: 0.45, lean: 0.2 },
  sit: { stepHz: 0.3, bounce: 0.04, swing: 0.01, impact: 0, lean: 1.3 },
  stairs: { stepHz: 1.55, bounce: 2.8, swing: 0.4, impact: 0.1, lean: 0.35 },
  walk: { stepHz: 1.85, bounce: 2.5, swing: 0.3, impact: 0.55, lean: 0.1 },
};
const [ACC_NOISE, GYRO_NOISE] = [0.25, 0.05];

type Vector = readonly number[];

/** Rodrigues' rotation about a random axis. */
function randomRotation(random: Random, maxRadians: number): (vector: Vector) => number[] {
  const direction = [random.normal(), random.normal(), random.normal()];
  const k = direction.map((value) => value / Math.hypot(...direction));
  const angle = maxRadians * random.uniform();
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return (v) => {
    const along = (k[0] * v[0] + k[1] * v[1] + k[2] * v[2]) * (1 - cos);
    const cross = (i: number): number =>
      k[(i + 1) % 3] * v[(i + 2) % 3] - k[(i + 2) % 3] * v[(i + 1) % 3];
    return v.map((value, i) => value * cos + cross(i) * sin + k[i] * along);
  };
}

/** One recording, in which a person does each activity in turn. */
function simulatePerson(person: number, options: Required<SimulationOptions>): Recording {
  const { seed, seconds, rateHz, maxDegrees } = options;
  const random = createRandom(seed, 'simulation', person);
  const rotate = randomRotation(random, maxDegrees * RADIANS_PER_DEGREE);
  const near = (value: number, spread: number): number =>
    value * Math.exp(spread * random.normal());
  const [pace, vigour] = [near(1, 0.06), near(1, 0.15)];
  const activities = random.shuffle([...Object.values(ACTIVITIES).entries()]);
  const rows = Math.round(seconds * rateHz);
  const samples = new Float32Array(activities.length * rows * 6);
  const labels = new Int32Array(activities.length * rows);
  activities.forEach(([label, { stepHz, bounce, swing, impact, lean }], place) => {
    let phase = 2 * Math.PI * random.uniform();
    const drift = near(0.5, 0.3);
    for (let row = 0; row < rows; row++) {
      const wander = Math.sin((drift * row) / rateHz);
      const speed = 2 * Math.PI * stepHz * pace * (1 + 0.05 * wander);
      phase += speed / rateHz;
      const strength = vigour * (1 + 0.15 * wander);
      const pitch = lean + strength * swing * Math.sin(phase / 2);
      const up =
        STANDARD_GRAVITY + strength * bounce * (Math.sin(phase) + impact * Math.sin(2 * phase + 1));
      const forward = 0.5 * strength * bounce * Math.cos(phase);
      const sideways = 0.25 * strength * bounce * Math.sin(phase / 2 + 0.6);
      const [cos, sin] = [Math.cos(pitch), Math.sin(pitch)];
      const acc = rotate([forward * cos - up * sin, sideways, forward * sin + up * cos]);
      const spin = (strength * swing * speed) / 2;
      const gyro = rotate([
        0.2 * spin * Math.sin(phase),
        spin * Math.cos(phase / 2),
        0.3 * spin * Math.sin(phase / 2),
      ]);
      const at = (place * rows + row) * 6;
      for (let axis = 0; axis < 3; axis++) {
        samples[at + axis] = acc[axis] + ACC_NOISE * random.normal();
        samples[at + 3 + axis] = gyro[axis] + GYRO_NOISE * random.normal();
      }
    }
    labels.fill(label, place * rows, (place + 1) * rows);
  });
  return { name: `simulated person ${person}`, subject: String(person), rateHz, samples, labels };
}

/** People differ in pace and vigour, and each wears the sensor at another angle. */
export function simulateDataset(options: SimulationOptions = {}): Dataset {
  const { seed = 0, subjects = 10, seconds = 30, rateHz = 50, maxDegrees = 35 } = options;
  checkWhole('subjects', subjects, 1);
  checkPositive('seconds', seconds);
  checkPositive('rateHz', rateHz);
  return {
    channels: [...triad('acc'), ...triad('gyro')],
    classes: Object.keys(ACTIVITIES),
    rateHz,
    recordings: Array.from({ length: subjects }, (_, index) =>
      simulatePerson(index + 1, { seed, subjects, seconds, rateHz, maxDegrees }),
    ),
    notices: [
      { level: 'note', kind: 'simulated', message: 'The data is simulated: no real person moved.' },
    ],
  };
}
