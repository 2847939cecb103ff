// Performance profiles, after Dolan and More, "Benchmarking optimization software with performance profiles".
const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [560, 320, 50, 20, 35, 45];
const COLOURS = ['#c33', '#36c', '#393', '#a60'];
/** The horizontal axis ends at this power of two. */
const MAX_POWER = 8;

const x = (factor) => (LEFT + ((WIDTH - LEFT - RIGHT) * Math.log2(factor)) / MAX_POWER).toFixed(1);
const y = (share) => (HEIGHT - BOTTOM - (HEIGHT - TOP - BOTTOM) * share).toFixed(1);
const text = (at, height, words, style = 'text-anchor="middle"') =>
  `<text x="${at}" y="${height}" ${style}>${words}</text>`;

function curve(rows, k) {
  const factors = rows.map((times) => times[k] / Math.min(...times.filter((time) => time > 0)));
  const within = factors.filter((factor) => factor <= 2 ** MAX_POWER).sort((a, b) => a - b);
  const steps = within.map((factor, count) => `H${x(Math.max(factor, 1))}V${y((count + 1) / rows.length)}`);
  return `<path d="M${x(1)} ${y(0)}${steps.join('')}H${x(2 ** MAX_POWER)}" fill="none" stroke="${COLOURS[k]}" stroke-width="2"/>`;
}

/** An SVG picture. `rows` has each solver's time for each instance, and Infinity for a failure. */
export function performanceProfile(title, names, rows) {
  const powers = Array.from({ length: MAX_POWER + 1 }, (_, power) => 2 ** power);
  const solvers = names.map((name, k) => [name, k]).filter(([, k]) => rows[0][k] !== undefined);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="12">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    text(WIDTH / 2, 20, `${title}: share of ${rows.length} problems solved`),
    ...[0, 0.25, 0.5, 0.75, 1].flatMap((share) => [
      `<path d="M${x(1)} ${y(share)}H${x(2 ** MAX_POWER)}" stroke="#ddd"/>`,
      text(LEFT - 8, Number(y(share)) + 4, `${100 * share}%`, 'text-anchor="end"'),
    ]),
    ...powers.map((factor) => text(x(factor), HEIGHT - BOTTOM + 16, factor)),
    text(WIDTH / 2, HEIGHT - 8, "within this many times the fastest solver's time"),
    ...solvers.flatMap(([name, k]) => [
      curve(rows, k),
      text(WIDTH - 110, y(0.22 - 0.07 * k), name, `fill="${COLOURS[k]}"`),
    ]),
    '</svg>\n',
  ].join('\n');
}
