/** What a suite of `imukit bench` takes and gives. */

interface SuiteResult {
  /** What `--json` prints. */
  results: unknown;
  text: string;
  /** Times by name, in any one unit, for `--compare`. */
  times: Record<string, number>;
}

/** `milliseconds` is how long to time each row, where the suite has no need of its own. */
export type Suite = (milliseconds: number) => SuiteResult | Promise<SuiteResult>;
