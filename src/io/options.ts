/** What a caller can say about files that do not speak for themselves. Each has a flag. */

export const TIME_UNITS = { s: 1, ms: 1e3, us: 1e6, ns: 1e9 } as const;

export interface ReadOptions {
  /** The rate of files that have no clock and state no rate. */
  rateHz?: number;
  /**
   * Either a name for every column in order, with `-` for one to leave out, or renamings:
   * `['Beschl 1=acc_x', 'who=subject']`.
   */
  columns?: readonly string[];
  /** `['g', 'deg/s']`, or by sensor, `['acc=g/16384', 'gyro=deg/s']`. They overrule the file. */
  units?: readonly string[];
  /** The unit of a numeric clock. */
  timeUnit?: keyof typeof TIME_UNITS;
  /** How to read a date such as 01/02/2024. */
  dateOrder?: 'dmy' | 'mdy';
  decimal?: '.' | ',';
  /** Of text that has no byte-order mark and is not UTF-8. Default: `windows-1252`. */
  encoding?: string;
  /** Acceleration has Apple's sign, with -1 g on z when lying face up, and is to be negated. */
  ios?: boolean;
  /** A table of `start,end,label`, or of `file,label,subject`, or of both kinds of column. */
  labels?: string;
  /** Whether numeric intervals are on the recording's own clock or count from its start. */
  labelClock?: 'file' | 'start';
  /** Where paths hold the label and subject, as in `{subject}/{label}_*.csv`; or `none`. */
  pattern?: string;
}
