// The editor's results in Chromium: from a slider to the redrawn DFN curve, and panning a million points.
import { closeBrowser, openEditor } from '../support/browser.ts';

const SLIDER_GOAL_MS = 100;
const FRAME_GOAL_MS = 33;

function report(name, times, goal) {
  const sorted = times.toSorted((a, b) => a - b);
  const [median, high] = [0.5, 0.95].map((share) => sorted[Math.floor(share * sorted.length)]);
  console.log(
    `${name}: median ${median.toFixed(1)} ms, 95th percentile ${high.toFixed(1)} ms, of ${times.length};`,
    `the median is ${(median / goal).toFixed(2)} of the goal of ${goal} ms`,
  );
  if (median > goal) process.exitCode = 1;
}

async function run(page, plot) {
  await page.locator('.run-start').click();
  await page.locator(`[data-plot=${plot}]`).waitFor();
  await page.locator('.run-controls[data-phase=idle]').waitFor({ timeout: 300_000 });
}

/** From the slider's input event until the frame that shows the new run has been painted. */
const WATCH_SLIDER = `
  window.latencies = [];
  let movedAt;
  addEventListener('input', (event) => (movedAt = event.timeStamp), true);
  new MutationObserver(() => {
    const from = movedAt;
    movedAt = undefined;
    if (from) requestAnimationFrame(() => setTimeout(() => latencies.push(performance.now() - from)));
  }).observe(document.querySelector('[data-plot=voltage] .plot-legend'), { subtree: true, childList: true, characterData: true });`;

async function slider() {
  const { page, close } = await openEditor({ open: '@examples/dfn-discharge.json' });
  await run(page, 'voltage');
  await page.evaluate(WATCH_SLIDER);
  const { x, y, width, height } = await page.getByLabel('Slide ambient').first().boundingBox();
  await page.mouse.move(x + 0.45 * width, y + height / 2);
  await page.mouse.down();
  for (let move = 1; move <= 30; move++) {
    await page.waitForTimeout(150);
    const before = await page.evaluate('latencies.length');
    await page.mouse.move(x + (0.45 + 0.015 * move) * width, y + height / 2);
    // The page's content policy refuses Playwright's own way of waiting.
    for (let wait = 0; (await page.evaluate('latencies.length')) === before; wait++) {
      if (wait > 300) throw new Error('The curve did not follow the slider.');
      await page.waitForTimeout(100);
    }
  }
  report('Slider to redrawn DFN curve', await page.evaluate('latencies'), SLIDER_GOAL_MS);
  await close();
}

/** Pans a little at every frame, to and fro, and gives the time from each frame to the next. */
const PAN = `(async () => {
  const plot = document.querySelector('.u-over');
  const times = [];
  for (let frame = 0, last = await new Promise(requestAnimationFrame); frame < 120; frame++) {
    plot.dispatchEvent(new WheelEvent('wheel', { deltaX: frame % 20 < 10 ? 4 : -4, cancelable: true }));
    const now = await new Promise(requestAnimationFrame);
    times.push(now - last);
    last = now;
  }
  return times;
})()`;

async function pan() {
  const blocks = {
    wave: { type: 'equations', params: { equations: ['y = sin(t / 40) + 0.3 * sin(7 * t) + 0.1 * sin(900 * t)'] } },
  };
  const diagram = { blocks, record: { y: 'wave.y' }, solver: { stop: 1000 }, output: { every: 0.001 } };
  const { page, close } = await openEditor({ files: { 'a.json': diagram }, open: 'a.json' });
  await run(page, 'y');
  await page.locator('.u-over').hover();
  for (const [share, wheel] of [
    ['80%', -110],
    ['4%', -1500],
  ]) {
    await page.mouse.wheel(0, wheel);
    await page.getByText('Show all').waitFor();
    report(`Frames while panning a million points, ${share} of them in view`, await page.evaluate(PAN), FRAME_GOAL_MS);
  }
  await close();
}

try {
  await slider();
  await pan();
} finally {
  await closeBrowser();
}
