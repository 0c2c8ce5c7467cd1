import { describe, expect, it } from 'vitest';
import { ProgressBar } from '../../cli/progress.ts';

function watch(isTTY) {
  const written = [];
  const clock = { ms: 0 };
  const bar = new ProgressBar(
    () => ({ isTTY, write: (text) => written.push(text) }),
    () => clock.ms,
  );
  const updateAt = (ms, fraction) => {
    clock.ms = ms;
    bar.update('t = 1 s', fraction);
  };
  return { written, bar, updateAt };
}

describe('the progress bar', () => {
  it('waits a second, redraws one line, and clears it', () => {
    const { written, bar, updateAt } = watch(true);
    for (const ms of [900, 2000, 2050]) updateAt(ms, 0.25);
    bar.clear();
    expect(written).toEqual(['\r[######------------------] 25%  t = 1 s, 6 s left\x1b[K', '\r\x1b[K']);
  });

  it('writes a plain line now and then to a log', () => {
    const { written, bar, updateAt } = watch(false);
    for (const ms of [2000, 5000, 13_000]) updateAt(ms);
    bar.clear();
    expect(written).toEqual(['t = 1 s, after 2 s\n', 't = 1 s, after 13 s\n']);
  });
});
