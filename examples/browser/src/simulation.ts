/** Invented people, for a computer with no sensors. The one in the stream is in none of the takes. */
import { simulateDataset } from 'imukit';
import { gestureStream, gestureTakes } from './simulated-gestures.js';
import type { Mode, Movement } from './movements.js';
import { replay, sliceRows, type Chunk, type Source } from './signal.js';

const PEOPLE_IN_TAKES = 6;
const SECONDS = 10;

/** Each person's whole recording, and a take of each activity from it. */
function people(): { whole: Chunk; movements: Movement[] }[] {
  const dataset = simulateDataset({
    subjects: PEOPLE_IN_TAKES + 1,
    seconds: SECONDS,
    maxDegrees: 20,
  });
  const channels = dataset.channels.map(({ name }) => name);
  return dataset.recordings.map(({ samples, rateHz, labels = new Int32Array() }) => {
    const whole = { channels, samples, times: Float64Array.from(labels, (_, row) => row / rateHz) };
    const movements = dataset.classes.map((name, label) => ({
      name,
      takes: [sliceRows(whole, labels.indexOf(label), labels.lastIndexOf(label) + 1)],
    }));
    return { whole, movements };
  });
}

export function simulatedTakes(mode: Mode): Movement[] {
  if (mode === 'gestures') return gestureTakes();
  return people()
    .slice(0, PEOPLE_IN_TAKES)
    .flatMap(({ movements }) => movements);
}

export function simulatedStream(mode: Mode): Source {
  const whole = mode === 'gestures' ? gestureStream() : people()[PEOPLE_IN_TAKES].whole;
  const once = replay('A simulated person', whole);
  return {
    name: once.name,
    async play(take, signal) {
      while (!signal.aborted) await once.play(take, signal);
    },
  };
}
