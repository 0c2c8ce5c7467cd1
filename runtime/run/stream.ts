import { Observable } from 'rxjs';
import type { StreamOptions } from '../api.ts';
import type { RunEvent } from '../results.ts';
import type { DiagramRun } from './run.ts';

const SLICE = { milliseconds: 25, values: 65_536 };

/** A turn of the event loop, without the delay that timers add. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { setImmediate } = globalThis as { setImmediate?: (callback: () => void) => void };
    if (setImmediate) {
      setImmediate(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** A run in slices, between which the event loop turns. */
export function streamRun(start: () => DiagramRun, options: StreamOptions): Observable<RunEvent> {
  return new Observable<RunEvent>((subscriber) => {
    const play = async (): Promise<void> => {
      const run = start();
      options.onStart?.(run);
      let warned = 0;
      const flush = (): void => {
        const rows = run.takeRows();
        if (rows.count > 0) subscriber.next({ type: 'rows', rows });
        while (warned < run.warnings.length) subscriber.next({ type: 'warning', message: run.warnings[warned++] });
      };
      while (!subscriber.closed) {
        try {
          run.advance(Infinity, SLICE.milliseconds, SLICE.values);
        } finally {
          flush();
        }
        if (run.stop) break;
        const { stop } = run.settings;
        subscriber.next({ type: 'progress', time: run.time, fraction: stop < Infinity ? run.time / stop : undefined });
        await nextTurn();
        await options.pause?.();
      }
      const summary = run.stop && run.summary();
      // Whoever was given the run may still read it.
      if (!options.onStart) run.release();
      if (summary) subscriber.next({ type: 'done', summary });
      subscriber.complete();
    };
    play().catch((error) => subscriber.error(error));
  });
}
