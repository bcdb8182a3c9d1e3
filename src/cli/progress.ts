/** Training's progress on standard error: one redrawn line in a terminal, a line a tenth in a log. */
import { percent } from '../data/words.js';
import type { Progress } from '../fit/progress.js';

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

function lineOf({
  stage,
  stages,
  step,
  steps,
  epoch,
  epochs,
  loss,
  secondsLeft,
  validation,
}: Progress): string {
  const filled = Math.round((BAR_WIDTH * step) / steps);
  return [
    `${stages > 1 ? `${stage} ` : ''}${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)}`,
    `epoch ${epoch}/${epochs}`,
    `loss ${loss.toFixed(3)}`,
    ...(step < steps && secondsLeft !== undefined ? [`${duration(secondsLeft)} left`] : []),
    ...(validation ? [`validation ${percent(validation.accuracy)}`] : []),
  ].join('  ');
}

export class ProgressBar {
  private drawnAt = -Infinity;
  private last?: Progress;
  private open = false;

  readonly update = (progress: Progress): void => {
    const { stderr } = process;
    const tenth = ({ step, steps }: Progress): number => Math.floor((10 * step) / steps);
    if (progress.stageNumber !== this.last?.stageNumber) this.finish();
    if (!stderr.isTTY) {
      if (!this.last || tenth(progress) !== tenth(this.last)) stderr.write(`${lineOf(progress)}\n`);
    } else if (performance.now() - this.drawnAt >= REDRAW_MS || progress.step === progress.steps) {
      // A line that wraps cannot be redrawn.
      stderr.write(CLEAR_LINE + lineOf(progress).slice(0, (stderr.columns || 80) - 1));
      [this.drawnAt, this.open] = [performance.now(), true];
    }
    this.last = progress;
  };

  /** Leaves the line as it is, so that other words can follow. */
  finish(): void {
    if (this.open) process.stderr.write('\n');
    [this.open, this.last] = [false, undefined];
  }
}
