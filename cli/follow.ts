import { finalize, lastValueFrom, type Observable, Subject, takeUntil, tap } from 'rxjs';
import { ProgressBar } from './progress.ts';
import { onInterrupt } from './stream.ts';

/** Follows long work in a terminal until it ends. After Ctrl-C, which cancels the work, it gives false. */
export async function follow<T>(work: Observable<T>, take: (event: T, bar: ProgressBar) => void): Promise<boolean> {
  const bar = new ProgressBar();
  const interrupts = new Subject<void>();
  let isWhole = true;
  onInterrupt(() => {
    isWhole = false;
    interrupts.next();
  });
  const events = work.pipe(
    takeUntil(interrupts),
    tap((event) => take(event, bar)),
    finalize(() => bar.clear()),
  );
  await lastValueFrom(events, { defaultValue: undefined });
  return isWhole;
}
