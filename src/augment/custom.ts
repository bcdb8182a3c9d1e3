/** Users' own transforms, in TypeScript. They join pipelines, SPECs and loaders like any other. */
import type { Channel } from '../signal/channels.js';
import { check } from '../signal/checks.js';
import { createRandom, type Random } from '../signal/random.js';
import type { OptionValue, Rule } from './options.js';
import { eachWindow, type Drawn } from './stream.js';
import { define, type TransformFactory } from './transform.js';

export interface WindowContext<Settings, Values> {
  options: Settings;
  /** What `draw` gave for this window. */
  drawn: Values;
  /** Seeded for this window, for randomness that is too much to list. */
  random: Random;
  time: number;
  channelCount: number;
  channels: readonly Channel[] | undefined;
  rateHz: number | undefined;
}

export interface CustomTransform<Settings, Values> {
  /** Its name in a SPEC. */
  name: string;
  /** Every option with its default: a number, boolean, string or list of numbers. */
  defaults?: Settings;
  /** The URL of a module that exports the transform, usually `import.meta.url`. Workers import it. */
  module?: string;
  /** The values for one window. `drawn` shows them. */
  draw?(random: Random, options: Settings): Values;
  /** Changes one `[time, channel]` window in place. */
  apply(window: Float32Array, context: WindowContext<Settings, Values>): void;
}

/** Registered, so that it is the same in a worker that was bundled with its own copy of imukit. */
const DEFINITION = Symbol.for('imukit.customTransform');

function ruleFor(fallback: OptionValue): Rule<OptionValue> {
  const kindOf = (value: unknown): string | undefined => {
    if (Array.isArray(value)) return value.every(Number.isFinite) ? 'a list of numbers' : undefined;
    const plain = Number.isFinite(value) || ['boolean', 'string'].includes(typeof value);
    return plain ? `a ${typeof value}` : undefined;
  };
  const wanted = kindOf(fallback);
  check(
    wanted !== undefined,
    'defaults',
    'numbers, booleans, strings or lists of numbers',
    fallback,
  );
  return { fallback, wanted, accepts: (value) => kindOf(value) === wanted };
}

export function defineTransform<
  Settings extends Record<string, OptionValue> = Record<never, never>,
  Values extends Drawn['values'] = Record<never, never>,
>(custom: CustomTransform<Settings, Values>): TransformFactory<Partial<Settings> & { p?: number }> {
  const name = custom?.name;
  const defaults = Object.entries(custom?.defaults ?? {});
  for (const word of [name, ...defaults.map(([option]) => option)]) {
    check(
      typeof word === 'string' && /^[A-Za-z]\w*$/.test(word),
      'name',
      'letters and digits',
      word,
    );
  }
  check(typeof custom.apply === 'function', `${name}: apply`, 'a function', typeof custom.apply);
  const factory = define({
    name,
    options: Object.fromEntries(defaults.map(([option, fallback]) => [option, ruleFor(fallback)])),
    custom,
    bind(settings, site) {
      const { space, size, time, channelCount, channels, rateHz } = site.frame;
      const options = settings as Settings;
      // A copy, so that nothing the user does can reach the kernels' memory.
      const values = new Float32Array(size);
      const randomOf = (window: number): Random => createRandom(site.key, site.offset + window);
      const drawFrom = (random: Random): Values => custom.draw?.(random, options) ?? ({} as Values);
      return eachWindow(site, {
        inPlace: 'only',
        drawn: (window) => drawFrom(randomOf(window)),
        apply(y, _, first, count) {
          for (let i = 0; i < count; i++) {
            const random = randomOf(first + i);
            const drawn = drawFrom(random);
            values.set(space.view(y + 4 * i * size, size));
            const context = { options, drawn, random, time, channelCount, channels, rateHz };
            const result: unknown = custom.apply(values, context);
            const inPlace = result === undefined || result === values;
            check(
              inPlace,
              `${name}: apply's result`,
              'nothing (change the window in place)',
              result,
            );
            space.write(y + 4 * i * size, values);
          }
        },
      });
    },
  });
  return Object.assign(factory, { [DEFINITION]: custom });
}

/** The users' transforms among a module's exports. */
export function customTransformsIn(exports: object): TransformFactory<never>[] {
  type Marked = { [DEFINITION]?: Parameters<typeof defineTransform>[0] } | undefined;
  return Object.values(exports).flatMap((value: Marked) =>
    value?.[DEFINITION] ? [defineTransform(value[DEFINITION])] : [],
  );
}
