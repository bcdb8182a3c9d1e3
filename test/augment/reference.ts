// Each transform in plain float64, on one window as a list of rows, given the values that it drew.
import { CausalFilter } from 'imukit';

const range = (count) => [...Array(count).keys()];
const each = (x, value) => x.map((row, t) => row.map((v, c) => value(v, t, c)));
const byChannel = (x, work) => transpose(transpose(x).map(work));
const transpose = (x) => x[0].map((_, c) => x.map((row) => row[c]));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

function polynomial(values, first, count, at) {
  const nodes = range(count).map((i) => first + i);
  const basis = (i) => nodes.reduce((w, j) => (i === j ? w : (w * (at - j)) / (i - j)), 1);
  return sum(nodes.map((i) => values[i] * basis(i)));
}

/** Not-a-knot, by its second derivatives, relaxed until they settle. */
function spline(y) {
  const n = y.length;
  if (n <= 4) return (at) => polynomial(y, 0, n, at);
  const bend = y.map((_, i) => y[i - 1] - 2 * y[i] + y[i + 1]);
  const m = y.map((_, i) => (i === 1 || i === n - 2 ? bend[i] : 0));
  for (let pass = 0; pass < 30; pass++) {
    for (let i = 2; i < n - 2; i++) m[i] = (6 * bend[i] - m[i - 1] - m[i + 1]) / 4;
  }
  [m[0], m[n - 1]] = [2 * m[1] - m[2], 2 * m[n - 2] - m[n - 3]];
  return (at) => {
    const i = clamp(Math.floor(at), 0, n - 2);
    const [u, v] = [at - i, 1 - at + i];
    return v * y[i] + u * y[i + 1] + ((v ** 3 - v) * m[i] + (u ** 3 - u) * m[i + 1]) / 6;
  };
}

function reader(y, method = 'linear') {
  if (method === 'cubic') return spline(y);
  const count = Math.min(method === 'lagrange' ? 4 : 2, y.length);
  return (at) =>
    polynomial(y, clamp(Math.floor(at) + 1 - (count >> 1), 0, y.length - count), count, at);
}

const curve = (knots, time) =>
  range(time)
    .map((t) => (t * (knots.length - 1)) / Math.max(time - 1, 1))
    .map(spline(knots));

function curves(x, knots) {
  const width = x[0].length;
  return range(width).map((c) =>
    curve(
      knots.filter((_, i) => i % width === c),
      x.length,
    ),
  );
}

function ramp(x, { start, speed }, { interpolation }) {
  const last = x.length - 1;
  const positions = x.map((_, t) => last - Math.abs(last - start - t * speed));
  return byChannel(x, (y) => positions.map(reader(y, x.length < 4 ? 'linear' : interpolation)));
}

function blocks(x, { start }, { mode, interpolation }) {
  const [size, inserts] = mode === 'A' ? [4, [1]] : [8, [1, 3, 5]];
  return byChannel(x, (y) =>
    y.flatMap((value, t) => {
      const block = y.slice(t - (t % size), t - (t % size) + size);
      if (block.length < size || !inserts.includes(t % size)) return [value];
      const at = (t % size) + 0.5;
      return [
        value,
        interpolation === 'cubic' ? spline(block)(at) : polynomial(block, 0, size, at),
      ];
    }),
  ).slice(start, start + x.length);
}

function rotated(x, { matrices }) {
  return each(x, (value, t, c) => {
    const first = c - (c % 3);
    if (first + 3 > x[0].length) return value;
    const row = (matrices.length > 9 ? 3 * first : 0) + 3 * (c % 3);
    return sum(range(3).map((k) => matrices[row + k] * x[t][first + k]));
  });
}

function lowBand(x, cutoffHz) {
  const time = x.length;
  const bins = range(time).filter((k) => (Math.min(k, time - k) * 50) / time <= cutoffHz);
  const response = range(time).map(
    (lag) => sum(bins.map((k) => Math.cos((2 * Math.PI * k * lag) / time))) / time,
  );
  return byChannel(x, (y) => y.map((_, t) => sum(y.map((v, s) => v * response[Math.abs(t - s)]))));
}

/** Direct-form biquads. The designs themselves are held to SciPy in test/signal. */
function butterworth(x, design) {
  const { sections } = new CausalFilter({ ...design, rateHz: 50, channelCount: 1 });
  const forward = (input) =>
    sections.reduce((y, [b0, b1, b2, , a1, a2]) => {
      const steady = (y[0] * (b0 + b1 + b2)) / (1 + a1 + a2);
      const out = [];
      const past = (t) =>
        b1 * (y[t - 1] ?? y[0]) +
        b2 * (y[t - 2] ?? y[0]) -
        a1 * (out[t - 1] ?? steady) -
        a2 * (out[t - 2] ?? steady);
      y.forEach((value, t) => out.push(b0 * value + past(t)));
      return out;
    }, input);
  const poles = (design.order ?? 4) * (design.type === 'bandpass' ? 2 : 1);
  const pad = Math.min(3 * (poles + 1), x.length - 1);
  return byChannel(x, (y) => {
    if (design.causal) return forward(y);
    const before = range(pad).map((i) => 2 * y[0] - y[pad - i]);
    const after = range(pad).map((i) => 2 * y.at(-1) - y.at(-2 - i));
    return forward(forward([...before, ...y, ...after]).reverse())
      .reverse()
      .slice(pad, pad + y.length);
  });
}

function peaks(x) {
  const width = x[0].length;
  return range(width).map((c) => {
    const first = c - (c % 3);
    return Math.max(
      ...x
        .flatMap((row) => (first + 3 <= width ? row.slice(first, first + 3) : [row[c]]))
        .map(Math.abs),
    );
  });
}

function evenRound(value) {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

export const TRANSFORMS = {
  // The noise is not listed among the draws, so the caller measures it on a constant signal.
  jitter: (x, _, { multiplicative }, { noise }) =>
    each(x, (v, t, c) => v + noise[t][c] * (multiplicative ? v : 1)),
  scale: (x, { factors }) => each(x, (v, _, c) => v * factors[c]),
  negate: (x) => each(x, (v) => -v),
  // Triads come as accelerometer, gyroscope, magnetometer. A pseudovector also takes the determinant, -1.
  mirror: (x) =>
    each(x, (v, _, c) =>
      c - (c % 3) + 3 > x[0].length ? v : v * (c % 3 ? 1 : -1) * (c % 9 < 3 ? 1 : -1),
    ),
  reverse: (x) => x.toReversed(),
  rotate: rotated,
  shuffleChannels: (x, drawn) =>
    drawn.order ? each(x, (_, t, c) => x[t][drawn.order[c]]) : rotated(x, drawn),
  permute: (x, { starts, lengths }) =>
    starts.flatMap((start, i) => x.slice(start, start + lengths[i])),
  crop: ramp,
  resample: (x, drawn, options) => (options.mode ? blocks : ramp)(x, drawn, options),
  mask: (x, { start, length }) => each(x, (v, t) => (t >= start && t < start + length ? 0 : v)),
  magnitudeWarp: (x, { knots }) =>
    transpose(curves(x, knots).map((gains, c) => gains.map((gain, t) => gain * x[t][c]))),
  drift: (x, { knots }) =>
    transpose(curves(x, knots).map((biases, c) => biases.map((bias, t) => bias + x[t][c]))),
  timeWarp: (x, { speeds }, { perChannel }) =>
    byChannel(x, (y, c) => {
      let total = 0;
      const clock = curve(perChannel ? speeds.slice(6 * c, 6 * c + 6) : speeds, y.length).map(
        (speed) => (total += Math.max(speed, 0.05)),
      );
      return clock
        .map((tick) => ((tick - clock[0]) * (y.length - 1)) / (total - clock[0] || 1))
        .map(reader(y));
    }),
  randomSample: (x, { kept }) =>
    each(x, (v, t, c) => {
      const [a, b] = [kept.findLast((row) => row <= t), kept.find((row) => row >= t)];
      return a === b ? v : x[a][c] + ((t - a) / (b - a)) * (x[b][c] - x[a][c]);
    }),
  mixup: (x, { partner, lambda }, _, { batch }) =>
    each(x, (v, t, c) => lambda * v + (1 - lambda) * batch[partner][t][c]),
  ricap: (x, { partner, lambda }, _, { batch }) =>
    x.map((row, t) => (t < Math.round(lambda * x.length) ? row : batch[partner][t])),
  // Equation 2 of the paper, as printed.
  octaveMix(x, { partner, lambda }, { cutoffHz = 2.1 }, { batch }) {
    const other = batch[partner];
    const [a, b] = [lowBand(x, cutoffHz), lowBand(other, cutoffHz)];
    return each(
      x,
      (v, t, c) =>
        lambda * (a[t][c] + other[t][c] - b[t][c]) + (1 - lambda) * (b[t][c] + v - a[t][c]),
    );
  },
  clip(x, { fraction }) {
    const limits = peaks(x).map((peak) => fraction * peak);
    return each(x, (v, _, c) => clamp(v, -limits[c], limits[c]));
  },
  quantize(x) {
    const steps = peaks(x).map((peak) => peak / 128);
    return each(x, (v, _, c) => steps[c] * evenRound(Math.fround(v / steps[c])));
  },
  dropSensor: (x, { channels }) => each(x, (v, _, c) => (channels.includes(c) ? 0 : v)),
  lowpass: (x, _, options) => butterworth(x, { type: 'lowpass', cutoffHz: 5, ...options }),
  highpass: (x) => butterworth(x, { type: 'highpass', cutoffHz: 0.3 }),
  bandpass: (x) => butterworth(x, { type: 'bandpass', lowHz: 0.3, highHz: 5 }),
  median: (x, _, { size = 3 }) =>
    each(
      x,
      (_, t, c) =>
        range(size)
          .map((k) => x[clamp(t + k - (size >> 1), 0, x.length - 1)][c])
          .sort((a, b) => a - b)[size >> 1],
    ),
};

const less = (x, part) => each(x, (v, t, c) => v - part[t][c]);

export const FUNCTIONS = {
  splitBands: (x) => less(x, lowBand(x, 2.1)),
  separateGravity: (x) => less(x, butterworth(x, { type: 'lowpass', cutoffHz: 0.3, order: 3 })),
  interpolate: (x) =>
    byChannel(x, (y) => y.map((_, t) => Math.min(t + 0.5, y.length - 1)).map(spline(y))),
};
