// The canvas in Chromium: dragging one block about among 300.
import { closeBrowser, openEditor } from '../support/browser.ts';

const GOAL_MS = 33;
const [COLUMNS, ROWS, MOVES] = [15, 20, 150];

/** Rows of sums, each fed by its neighbours to the left and above. */
function lattice() {
  const diagram = { blocks: {}, wires: [], layout: {}, solver: { stop: 1 } };
  const nameOf = (column, row) => `b${row * COLUMNS + column}`;
  for (let row = 0; row < ROWS; row++) {
    for (let column = 0; column < COLUMNS; column++) {
      const name = nameOf(column, row);
      diagram.blocks[name] = { type: column === 0 ? 'sine' : 'sum' };
      diagram.layout[name] = [180 * column, 110 * row];
      if (column === 0) continue;
      diagram.wires.push([`${nameOf(column - 1, Math.max(row - 1, 0))}.out`, `${name}.in1`]);
      diagram.wires.push([`${nameOf(column - 1, row)}.out`, `${name}.in2`]);
    }
  }
  return diagram;
}

const WATCH_FRAMES = `
  window.frameTimes = [];
  (function watch(last) {
    requestAnimationFrame((now) => (last && frameTimes.push(now - last), watch(now)));
  })();`;

async function drag(page, session, label) {
  const busyMs = async () =>
    1000 * (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value;
  const { x, y, width, height } = await page.locator('[data-block=b157]').boundingBox();
  const moveTo = (step) =>
    page.mouse.move(x + width / 2 + 200 * Math.sin(step / 12), y + height / 2 + 150 * Math.sin(step / 8));
  await moveTo(0);
  await page.mouse.down();
  for (let step = -10; step < 0; step++) await moveTo(step);
  await page.evaluate('frameTimes.length = 0');
  const before = await busyMs();
  for (let step = 0; step < MOVES; step++) await moveTo(step);
  const times = (await page.evaluate('frameTimes')).sort((a, b) => a - b);
  const work = ((await busyMs()) - before) / MOVES;
  await moveTo(0);
  await page.mouse.up();
  const [median, high] = [0.5, 0.95].map((share) => times[Math.floor(share * times.length)]);
  console.log(
    `Frames while dragging among 300 blocks, ${label}: median ${median.toFixed(1)} ms, 95th percentile ${high.toFixed(1)} ms;`,
    `each move takes ${work.toFixed(1)} ms of the page's processor time, ${(work / GOAL_MS).toFixed(2)} of the goal of ${GOAL_MS} ms`,
  );
  if (Math.max(median, work) > GOAL_MS) process.exitCode = 1;
}

try {
  const { page, close } = await openEditor({ files: { 'a.json': lattice() }, open: 'a.json' });
  await page.locator('.canvas[aria-busy=false] [data-block=b157]').waitFor({ timeout: 120_000 });
  const session = await page.context().newCDPSession(page);
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  await page.evaluate(WATCH_FRAMES);
  await drag(page, session, 'all in view');
  await page.keyboard.press('Control+1');
  await drag(page, session, 'at actual size');
  await close();
} finally {
  await closeBrowser();
}
