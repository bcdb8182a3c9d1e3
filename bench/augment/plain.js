// The transforms as careful plain JavaScript: typed arrays, one output buffer, no allocation in a loop.
import { CausalFilter, interpolate } from 'imukit';

const KNOTS = 6;

let spare;
/** Marsaglia's polar method, keeping the second value. */
function normal() {
  if (spare !== undefined) {
    const kept = spare;
    spare = undefined;
    return kept;
  }
  for (;;) {
    const u = 2 * Math.random() - 1;
    const v = 2 * Math.random() - 1;
    const s = u * u + v * v;
    if (s >= 1 || s === 0) continue;
    const factor = Math.sqrt((-2 * Math.log(s)) / s);
    spare = v * factor;
    return u * factor;
  }
}

export function shuffled(count) {
  const order = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    const other = Math.floor(Math.random() * (i + 1));
    order[i] = order[other];
    order[other] = i;
  }
  return order;
}

/** `[time, 6]`: the weight of each knot of a spline at each sample. */
export function splineBasis(time) {
  const data = new Float32Array(KNOTS * KNOTS).map((_, i) => Number(i % (KNOTS + 1) === 0));
  const positions = Array.from({ length: time }, (_, t) => (t * (KNOTS - 1)) / (time - 1));
  return interpolate({ data, shape: [1, KNOTS, KNOTS] }, positions, { interpolation: 'cubic' })
    .data;
}

/** `[waves, time]`: the orthonormal cosines and sines up to 2.1 Hz. */
export function lowWaves(time, rateHz) {
  const waves = [];
  for (let i = 0; (Math.ceil(i / 2) * rateHz) / time <= 2.1; i++) {
    const wave = (t) => Math[i % 2 ? 'sin' : 'cos']((2 * Math.PI * Math.ceil(i / 2) * t) / time);
    waves.push(new Float32Array(time).map((_, t) => wave(t) * Math.sqrt((i ? 2 : 1) / time)));
  }
  return waves;
}

export function plainTransforms({ data, shape: [windows, time, width], rateHz }) {
  const size = time * width;
  const [out, between] = [data.slice(), data.slice()];
  const [basis, waves] = [splineBasis(time), lowWaves(time, rateHz)];
  const { sections } = new CausalFilter({ type: 'lowpass', cutoffHz: 5, rateHz, channelCount: 1 });
  const pad = 15;
  const line = new Float64Array(time + 2 * pad);
  const knots = new Float64Array(KNOTS);

  function drawCurve() {
    for (let k = 0; k < KNOTS; k++) knots[k] = 1 + 0.2 * normal();
    for (let t = 0; t < time; t++) {
      let value = 0;
      for (let k = 0; k < KNOTS; k++) value += knots[k] * basis[t * KNOTS + k];
      line[t] = value;
    }
  }
  function readRow(x, y, at, t, position) {
    const row = Math.min(Math.floor(position), time - 2);
    for (let c = 0, from = at + row * width; c < width; c++, from++) {
      y[at + t * width + c] = x[from] + (position - row) * (x[from + width] - x[from]);
    }
  }
  function filterLine() {
    for (const [b0, b1, b2, , a1, a2] of sections) {
      let second = (b2 - a2) * line[0];
      let first = (b1 - a1) * line[0] + second;
      for (let t = 0; t < line.length; t++) {
        const x = line[t];
        line[t] = b0 * x + first;
        first = b1 * x - a1 * line[t] + second;
        second = b2 * x - a2 * line[t];
      }
    }
    line.reverse();
  }

  // Each takes the window that starts at `at` from x to y. A partner starts at `other`.
  const steps = {
    jitter(x, y, at) {
      for (let i = at; i < at + size; i++) y[i] = x[i] + 0.05 * normal();
    },
    scale(x, y, at) {
      for (let c = 0; c < width; c++) {
        const factor = 1 + 0.1 * normal();
        for (let i = at + c; i < at + size; i += width) y[i] = factor * x[i];
      }
    },
    rotate(x, y, at) {
      const [w, a, b, c] = [normal(), normal(), normal(), normal()];
      const s = 2 / (w * w + a * a + b * b + c * c);
      for (let i = at; i < at + size; i += 3) {
        const p = s * (b * x[i + 2] - c * x[i + 1]);
        const q = s * (c * x[i] - a * x[i + 2]);
        const r = s * (a * x[i + 1] - b * x[i]);
        y[i] = x[i] + w * p + b * r - c * q;
        y[i + 1] = x[i + 1] + w * q + c * p - a * r;
        y[i + 2] = x[i + 2] + w * r + a * q - b * p;
      }
    },
    permute(x, y, at) {
      const part = size / 4;
      shuffled(4).forEach((from, to) =>
        y.set(x.subarray(at + from * part, at + (from + 1) * part), at + to * part),
      );
    },
    resample(x, y, at) {
      const start = Math.floor(Math.random() * (time - 1));
      for (let t = 0; t < time; t++) readRow(x, y, at, t, (start + 2 * t) / 3);
    },
    timeWarp(x, y, at) {
      drawCurve();
      line[0] = 0;
      for (let t = 1; t < time; t++) line[t] = line[t - 1] + Math.max(line[t], 0.05);
      const scale = (time - 1) / line[time - 1];
      for (let t = 0; t < time; t++) readRow(x, y, at, t, line[t] * scale);
    },
    magnitudeWarp(x, y, at) {
      for (let c = 0; c < width; c++) {
        drawCurve();
        for (let t = 0, i = at + c; t < time; t++, i += width) y[i] = x[i] * line[t];
      }
    },
    mixup(x, y, at, other) {
      for (let i = 0; i < size; i++) y[at + i] = 0.3 * x[at + i] + 0.7 * x[other + i];
    },
    octaveMix(x, y, at, other) {
      for (let i = 0; i < size; i++) y[at + i] = 0.7 * x[at + i] + 0.3 * x[other + i];
      for (let c = 0; c < width; c++) {
        for (let t = 0; t < time; t++) line[t] = x[at + t * width + c] - x[other + t * width + c];
        for (const wave of waves) {
          let height = 0;
          for (let t = 0; t < time; t++) height += wave[t] * line[t];
          for (let t = 0; t < time; t++) y[at + t * width + c] -= 0.4 * height * wave[t];
        }
      }
    },
    lowpass(x, y, at) {
      for (let c = at; c < at + width; c++) {
        for (let t = 0; t < time; t++) line[pad + t] = x[c + t * width];
        for (let i = 1, last = pad + time - 1; i <= pad; i++) {
          line[pad - i] = 2 * line[pad] - line[pad + i];
          line[last + i] = 2 * line[last] - line[last - i];
        }
        filterLine();
        filterLine();
        for (let t = 0; t < time; t++) y[c + t * width] = line[pad + t];
      }
    },
    pipeline(x, y, at) {
      steps.rotate(x, between, at);
      steps.timeWarp(between, y, at);
      steps.scale(y, y, at);
      steps.jitter(y, y, at);
    },
  };
  const onBatch = (step) => () =>
    shuffled(windows).forEach((partner, window) => step(data, out, window * size, partner * size));
  return Object.fromEntries(Object.entries(steps).map(([name, step]) => [name, onBatch(step)]));
}
