/** The device's motion sensors, in imukit's units and signs. */
import { triad, type Source } from './signal.js';

const RADIANS_PER_DEGREE = Math.PI / 180;

// A computer with no sensors sends no event, or one that is empty.
const PATIENCE_MS = 2000;

/** Every browser on iOS reports acceleration with the opposite sign. An iPad calls itself a Mac. */
function accelerationSign(): number {
  const { userAgent, maxTouchPoints } = navigator;
  const isIos =
    /iPhone|iPad|iPod/.test(userAgent) || (/Macintosh/.test(userAgent) && maxTouchPoints > 1);
  return isIos ? -1 : 1;
}

/** Each sensor that the event has a whole reading for. */
function readingsOf(event: DeviceMotionEvent): [sensor: string, values: number[]][] {
  const { accelerationIncludingGravity: acc, acceleration: linacc, rotationRate: gyro } = event;
  const sign = accelerationSign();
  const all: [string, (number | null | undefined)[], number][] = [
    ['acc', [acc?.x, acc?.y, acc?.z], sign],
    // Unlike an orientation's angles, these rates are about x, y and z in this order.
    ['gyro', [gyro?.alpha, gyro?.beta, gyro?.gamma], RADIANS_PER_DEGREE],
    ['linacc', [linacc?.x, linacc?.y, linacc?.z], sign],
  ];
  return all
    .filter(([, values]) => values.every(Number.isFinite))
    .map(([sensor, values, factor]) => [sensor, values.map((value) => value! * factor)]);
}

function firstReading(): Promise<void> {
  return new Promise((resolve, reject) => {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    const listener = (event: DeviceMotionEvent): void => {
      if (readingsOf(event).length > 0) resolve();
    };
    addEventListener('devicemotion', listener, { signal });
    signal.onabort = () =>
      reject(
        new Error(
          'No motion is coming from this device. Open the page on a phone, or play the simulated stream.',
        ),
      );
  });
}

/** Call it straight from a tap: iOS shows its permission prompt at no other time. */
export async function openSensors(): Promise<Source> {
  if (!isSecureContext) throw new Error('Motion sensors need this page to be served over HTTPS.');
  const motion = globalThis.DeviceMotionEvent as
    { requestPermission?(): Promise<string> } | undefined;
  if ((await motion?.requestPermission?.()) === 'denied') {
    throw new Error(
      'Access to motion was refused. To be asked again, close the browser fully and reopen this page.',
    );
  }
  await firstReading();
  return {
    name: 'Motion sensors',
    play(take, signal) {
      const listener = (event: DeviceMotionEvent): void => {
        const readings = readingsOf(event);
        if (readings.length === 0) return;
        take({
          channels: readings.flatMap(([sensor]) => triad(sensor)),
          samples: Float32Array.from(readings.flatMap(([, values]) => values)),
          times: Float64Array.of(event.timeStamp / 1000),
        });
      };
      addEventListener('devicemotion', listener, { signal });
      return new Promise((resolve) => signal.addEventListener('abort', () => resolve()));
    },
  };
}
