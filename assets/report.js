// Draws the two pictures of a report, in the browser. src/report/pictures.ts describes the data.
const { course, picture } = JSON.parse(document.getElementById('data').textContent);

const LINE_COLORS = ['#1f5fbf', '#c2410c', '#1a7340'];
const [BLUE, RED] = [
  [23, 70, 150],
  [178, 40, 31],
];
const [PICTURE_WIDTH, PICTURE_HEIGHT, LEAST_SIDE] = [520, 340, 60];

const brief = (value) => String(Number(value.toPrecision(3)));
const tint = (color, share) => `rgb(${color.map((part) => Math.round(255 + share * (part - 255)))})`;

function swatch(background) {
  const element = document.createElement('i');
  element.style.background = background;
  return element;
}

/** Whole powers of ten, at most about eight of them. */
function decades(low, high) {
  const [first, last] = [Math.ceil(low), Math.floor(high)];
  const step = Math.ceil((last - first + 1) / 8);
  return Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, k) => last - k * step).reverse();
}

function drawCourse({ seconds, phases, series }) {
  const holder = document.getElementById('chart');
  const names = [...new Set(phases)];
  const colorOf = (phase) => `hsl(${(210 + 137.5 * names.indexOf(phase)) % 360} 70% 91%)`;
  const lines = Object.entries(series).filter(([, values]) => values.some((value) => value !== null));

  function shadePhases(plot) {
    const { left, top, width, height } = plot.bbox;
    const at = (k) =>
      Math.round(Math.min(Math.max(plot.valToPos(seconds[k], 'x', true), left), left + width));
    plot.ctx.save();
    for (let k = 0; k + 1 < seconds.length; k++) {
      plot.ctx.fillStyle = colorOf(phases[k]);
      plot.ctx.fillRect(at(k), top, at(k + 1) - at(k), height);
    }
    plot.ctx.restore();
  }

  const size = () => ({ width: holder.clientWidth, height: 300 });
  const grid = { stroke: '#0000000f', width: 1 };
  const options = {
    ...size(),
    scales: {
      x: { time: false },
      y: { range: (_, low, high) => [Math.floor(low ?? 0) - 0.2, Math.ceil(high ?? 0) + 0.2] },
    },
    axes: [
      {
        label: 'seconds',
        grid,
        space: 70,
        values: (_, ticks) => ticks.map((tick) => Number(tick.toPrecision(6))),
      },
      {
        size: 56,
        grid,
        splits: (_, __, low, high) => decades(low, high),
        values: (_, ticks) => ticks.map((tick) => `1e${tick}`),
      },
    ],
    series: [
      { label: 'phase', value: (_, __, ___, k) => (k === null ? '' : phases[k]) },
      ...lines.map(([label, values], k) => ({
        label,
        stroke: LINE_COLORS[k],
        width: 2,
        spanGaps: true,
        points:
          values.filter((value) => value !== null).length === 1
            ? { show: true, size: 9, fill: LINE_COLORS[k] }
            : {},
        value: (_, exponent) => (exponent === null ? '' : (10 ** exponent).toExponential(1)),
      })),
    ],
    hooks: { drawClear: [shadePhases] },
  };
  // Exponents on a linear axis, since errors can span more decades than uPlot's own logarithmic one.
  const exponents = lines.map(([, values]) => values.map((value) => value && Math.log10(value)));
  const plot = new uPlot(options, [seconds, ...exponents], holder);
  addEventListener('resize', () => plot.setSize(size()));
  for (const name of names)
    document
      .getElementById('phases')
      .appendChild(document.createElement('li'))
      .append(swatch(colorOf(name)), name);
}

function drawPicture({ isPattern, rows, cols, height, width, cells }) {
  const canvas = Object.assign(document.getElementById('matrix'), { width, height });
  const zoom = Math.min(PICTURE_WIDTH / cols, PICTURE_HEIGHT / rows);
  canvas.style.width = `${Math.max(cols * zoom, LEAST_SIDE)}px`;
  canvas.style.height = `${Math.max(rows * zoom, LEAST_SIDE)}px`;
  const largest = cells.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  // A lone nonzero must show beside a full cell.
  const strength = (value) => (isPattern ? 0.45 + (0.55 * value) / largest : Math.abs(value) / largest);
  const context = canvas.getContext('2d');
  cells.forEach((value, at) => {
    if (value === 0) return;
    context.fillStyle = tint(value > 0 ? BLUE : RED, strength(value));
    context.fillRect(at % width, Math.floor(at / width), 1, 1);
  });
  if (!isPattern) {
    const isSigned = cells.some((value) => value < 0);
    const colors = [...(isSigned ? [tint(RED, 1)] : []), '#fff', tint(BLUE, 1)];
    document
      .getElementById('scale')
      .append(brief(isSigned ? -largest : 0), swatch(`linear-gradient(to right, ${colors})`), brief(largest));
  }
  canvas.addEventListener('mousemove', ({ offsetX, offsetY }) => {
    const place = (offset, pixels, count) =>
      Math.min(Math.max(Math.floor((offset * count) / pixels), 0), count - 1);
    const [i, j] = [place(offsetY, canvas.clientHeight, height), place(offsetX, canvas.clientWidth, width)];
    const where = `row ${Math.ceil((i * rows) / height)}, column ${Math.ceil((j * cols) / width)}`;
    document.getElementById('cell').textContent =
      `${where}: ${cells[i * width + j]}${isPattern ? ' nonzero' : ''}`;
  });
}

if (course.seconds.length > 0) drawCourse(course);
if (picture) drawPicture(picture);
