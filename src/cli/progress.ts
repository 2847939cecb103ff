// Progress on standard error: a line for each iteration, or a bar on a terminal.
import type { Progress } from '../index.js';

const BAR_WIDTH = 24;
const REDRAW_SECONDS = 0.1;

export interface ProgressDisplay {
  readonly onProgress?: (progress: Progress) => void;
  readonly finish?: () => void;
}

function iterationLog(): ProgressDisplay {
  const print = (cells: string[]): boolean =>
    process.stderr.write(`${cells.map((text, k) => text.padStart([9, 9, 15, 20, 10, 18][k])).join('')}\n`);
  return {
    onProgress({ iteration, seconds, method, phase, error, objective }) {
      if (iteration === 1) print(['iteration', 'seconds', 'method', 'phase', 'error', 'objective']);
      print([
        String(iteration),
        seconds.toFixed(3),
        method,
        phase,
        error.toExponential(1),
        objective?.toExponential(9) ?? '',
      ]);
    },
  };
}

/** The bar shows how many of the digits between the largest error and the tolerance have been gained. */
function progressBar(tolerance: number): ProgressDisplay {
  let [drawnAt, largest] = [0, 1];
  return {
    onProgress({ iteration, seconds, method, error }) {
      if (Number.isFinite(error)) largest = Math.max(largest, error);
      if (seconds < drawnAt + REDRAW_SECONDS) return;
      drawnAt = seconds;
      const share = Math.min(Math.max(Math.log(largest / error) / Math.log(largest / tolerance), 0), 1) || 0;
      const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
      const line = `[${bar}] ${method} step ${iteration}, error ${error.toExponential(1)}, ${seconds.toFixed(1)} s`;
      process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    },
    finish: () => void (drawnAt > 0 && process.stderr.write('\r\x1b[K')),
  };
}

export function progressDisplay(wantsLog: boolean, tolerance: number): ProgressDisplay {
  return wantsLog ? iterationLog() : process.stderr.isTTY ? progressBar(tolerance) : {};
}
