/** Calls that come while `work` is under way merge into one more round after it, which sees the latest state. */
export function oneAtATime(work: () => Promise<void>): () => Promise<void> {
  let current: Promise<void> = Promise.resolve();
  let isWaiting = false;
  const round = (): Promise<void> => {
    isWaiting = false;
    return work();
  };
  return () => {
    if (!isWaiting) current = current.then(round, round);
    isWaiting = true;
    return current;
  };
}
