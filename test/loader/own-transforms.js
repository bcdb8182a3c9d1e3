import { defineTransform } from 'imukit';

const module = import.meta.url;

export const shift = defineTransform({
  name: 'shift',
  module,
  apply: (window, { random }) => void (window[0] += random.uniform()),
});

export const fails = defineTransform({
  name: 'fails',
  module,
  apply() {
    throw new Error('out of luck');
  },
});

// In a worker, this ends the thread alone.
export const dies = defineTransform({ name: 'dies', module, apply: () => process.exit(3) });
