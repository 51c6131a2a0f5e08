import cliProgress, { Presets, SingleBar } from 'cli-progress';
import { printNote, printWarning } from './lines.js';

/** Progress and notes on standard error. The bar shows only on a terminal, and leaves nothing behind. */
export class Progress {
  private bar: SingleBar | undefined;
  private stage = '';

  show(stage: string, done: number, total: number, unit = ' rows'): void {
    if (!process.stderr.isTTY) {
      return;
    }
    if (this.bar === undefined || stage !== this.stage) {
      this.stop();
      this.stage = stage;
      this.bar = new SingleBar(
        {
          format: `${stage.padEnd(8)} {bar} {percentage}% | {value} of {total}${unit}{eta_formatted}`,
          // Until some rows are done there is no rate, and the library passes a word in place of a number.
          formatTime: (seconds, options, rounding) =>
            Number.isFinite(seconds) && seconds > 0
              ? ` | ${cliProgress.Format.TimeFormat(seconds, options, rounding)} left`
              : '',
          barsize: 24,
          clearOnComplete: true,
          // Leaves the terminal's own settings alone, so that nothing needs restoring after a kill.
          linewrap: true,
          stream: process.stderr,
        },
        Presets.shades_classic,
      );
      this.bar.start(total, done);
    }
    this.bar.update(done);
  }

  note(text: string | undefined): void {
    this.stop();
    printNote(text);
  }

  warn(message: string): void {
    this.stop();
    printWarning(message);
  }

  /** Takes the bar away while something else writes to the same terminal. */
  around<Result>(write: () => Result): Result {
    if (process.stdout.isTTY) {
      this.stop();
    }
    return write();
  }

  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
