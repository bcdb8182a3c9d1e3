/** The suites of `imukit bench`. Each is loaded only when it runs. */

export interface SuiteResult {
  /** What `--json` prints. */
  results: unknown;
  text: string;
  /** Times by name, in any one unit, for `--compare`. */
  times: Record<string, number>;
}

/** `milliseconds` is how long to time each row, where the suite has no need of its own. */
export type Suite = (milliseconds: number) => SuiteResult | Promise<SuiteResult>;

export const SUITES: Record<string, () => Promise<{ run: Suite }>> = {
  kernels: () => import('./kernels.js'),
  loader: () => import('./loader.js'),
  inference: () => import('./inference.js'),
  training: () => import('./training.js'),
};
