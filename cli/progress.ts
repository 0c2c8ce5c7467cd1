const QUIET_MS = 1000;
const REDRAW_MS = 100;
/** Where standard error is a log, each report is a line of its own, so they are rare. */
const LOG_MS = 10_000;
const BAR_WIDTH = 24;

export function formatDuration(seconds: number): string {
  if (seconds < 120) return `${Number(seconds.toPrecision(3))} s`;
  return seconds < 7200 ? `${(seconds / 60).toFixed(1)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** A line on standard error that appears once work has lasted a second. */
export class ProgressBar {
  private readonly started: number;
  private due: number;
  private isShown = false;

  constructor(
    private readonly screen: () => Screen = () => process.stderr,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.started = now();
    this.due = this.started + QUIET_MS;
  }

  /** `fraction` is the part done, where that is known. */
  update(label: string, fraction?: number): void {
    const now = this.now();
    if (now < this.due) return;
    const screen = this.screen();
    const elapsed = (now - this.started) / 1000;
    this.due = now + (screen.isTTY ? REDRAW_MS : LOG_MS);
    let text = `${label}, after ${formatDuration(Math.round(elapsed))}`;
    if (fraction) {
      const done = Math.min(fraction, 1);
      const bar = '#'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
      text = `[${bar}] ${Math.floor(done * 100)}%  ${label}, ${formatDuration(Math.ceil(elapsed / done - elapsed))} left`;
    }
    this.isShown = Boolean(screen.isTTY);
    screen.write(this.isShown ? `\r${text.slice(0, (screen.columns || 80) - 1)}\x1b[K` : `${text}\n`);
  }

  /** Makes room for other output. The next update draws the bar again. */
  clear(): void {
    if (this.isShown) this.screen().write('\r\x1b[K');
    this.isShown = false;
  }
}
