import { Observable } from 'rxjs';
import { nextTurn } from '../run/stream.ts';

const SLICE_MS = 25;

/** Emits what `work` yields, and lets the event loop turn every so often. Unsubscribing ends it at its next yield. */
export function paced<T>(work: () => Iterable<T>): Observable<T> {
  return new Observable<T>((subscriber) => {
    const play = async (): Promise<void> => {
      let due = performance.now() + SLICE_MS;
      for (const event of work()) {
        subscriber.next(event);
        if (performance.now() >= due) {
          await nextTurn();
          due = performance.now() + SLICE_MS;
        }
        if (subscriber.closed) return;
      }
      subscriber.complete();
    };
    play().catch((error) => subscriber.error(error));
  });
}
