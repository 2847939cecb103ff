// The report in a real browser: Chromium from the PATH, or from the variable CHROMIUM.
import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, expect, it } from 'vitest';
import { nearestDoublyStochastic, readProblem, solve, solveLp, writeReport } from '../../dist/src/index.js';
import { scratchFiles } from '../support/helpers.js';

const file = scratchFiles();
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
  args: [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
  ],
});
afterAll(() => browser.close());

/** Opens a report, which must load with no error and no request beyond itself. */
async function opened(result, options) {
  writeReport(file('report.html'), result, options);
  const page = await browser.newPage();
  const events = [];
  for (const name of ['pageerror', 'console', 'dialog', 'request']) page.on(name, () => events.push(name));
  await page.goto(pathToFileURL(file('report.html')).href);
  expect(events).toEqual(['request']);
  return page;
}

const pixelsOf = (page, selector) =>
  page.$eval(selector, (canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return [...new Uint32Array(data.buffer)].map((pixel) => pixel.toString(16));
  });

it('draws the residuals, the phases and the pattern', async () => {
  const problem = readProblem('examples/portfolio.qps');
  const result = solve(problem, { method: 'pasa' });
  const page = await opened(result, { problem });
  expect(await page.textContent('#outcome')).toMatch(/^optimal Solved/);
  expect((await page.locator('#phases li').allTextContents()).sort()).toEqual(
    Object.keys(result.phases).sort(),
  );
  const LINE_COLOR = 'ffbf5f1f';
  await expect
    .poll(async () => (await pixelsOf(page, '#chart canvas')).filter((pixel) => pixel === LINE_COLOR).length)
    .toBeGreaterThan(100);
  expect((await pixelsOf(page, '#matrix')).filter((pixel) => pixel !== '0')).toHaveLength(problem.A.nonzeros);
});

it('draws a matrix answer as a heat map that tells its entries', async () => {
  const page = await opened(
    nearestDoublyStochastic({
      matrix: [
        [0.7, 0.1],
        [0.1, 0.7],
      ],
    }),
  );
  await page.hover('#matrix', { position: { x: 300, y: 5 } });
  expect(await page.textContent('#cell')).toBe('row 0, column 1: 0.2');
});

it('keeps names as text', async () => {
  const names = ['</script><b id="made">', '<!-- & "quoted"'];
  const problem = {
    sense: 'maximize',
    c: [3, 5],
    A: [
      [0, 2],
      [3, 2],
    ],
    rowUpper: [12, 18],
    lower: 0,
    rowNames: names,
    columnNames: names,
  };
  const page = await opened(solveLp(problem), { problem, title: names[0] });
  expect([await page.title(), await page.locator('#made').count()]).toEqual([names[0], 0]);
  const cells = await page.locator('section:has-text("Binding constraints") td').allTextContents();
  expect(cells).toEqual([names[0], 'upper', '12', '1.5', names[1], 'upper', '18', '1']);
});
