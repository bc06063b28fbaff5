import { SingleBar } from 'cli-progress';
import { note } from './printing.js';

/** How often to print a line of progress when standard error is not a terminal, in ms. */
const LOG_PERIOD = 30_000;

function clock(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Runs done and time left: a bar on a terminal, and an occasional line in a log. */
export class Progress {
  private readonly started: number = Date.now();
  private logged: number = Date.now();
  private bar?: SingleBar;

  constructor(private readonly total: number) {}

  update(done: number): void {
    const left =
      done > 0 ? `, about ${clock(((Date.now() - this.started) / 1000 / done) * (this.total - done))} left` : '';
    const status = `${Math.floor((100 * done) / this.total)}% of ${this.total} runs${left}`;
    if (process.stderr.isTTY) {
      if (!this.bar) {
        this.bar = new SingleBar({
          format: '[{bar}] {status}',
          barsize: 30,
          clearOnComplete: true,
          linewrap: true,
          gracefulExit: false,
        });
        this.bar.start(this.total, done, { status });
      }
      this.bar.update(done, { status });
    } else if (Date.now() - this.logged >= LOG_PERIOD) {
      this.logged = Date.now();
      note(status);
    }
  }

  /** Clears the bar. The next update draws it again. */
  stop(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}

/** Prints a line whenever the whole number of runs done changes. The Python package draws its own bar from these. */
export class ProgressLines {
  private shown: number = -1;

  constructor(private readonly total: number) {}

  update(done: number): void {
    if (Math.floor(done) === this.shown) return;
    this.shown = Math.floor(done);
    note(`progress: ${this.shown}/${this.total}`);
  }

  stop(): void {
    // Lines leave nothing to clear.
  }
}
