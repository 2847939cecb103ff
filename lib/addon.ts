// Loads the addon and states its interface. The kernels are documented in their headers under native/.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { PolyconeError } from './errors.js';

type F = Float64Array;
type Flags = Int8Array;
type Handle = number;
export type CscArguments = [rows: number, cols: number, starts: Int32Array, indices: Int32Array, values: F];

/** A module with kernels of its own adds them to this interface. */
export interface Addon {
  readonly paths: readonly string[];
  useErrorClass: (errorClass: typeof PolyconeError) => void;
  usePath: (name: string) => void;
  configure: (threads: number, secondsLeft: number, stoppable: number) => void;
  watchFlag: (shared: Int32Array) => void;
  watchInterrupt: () => void;
  unwatch: () => void;
  stopRequested: () => number;
  dispose: (handle: Handle) => void;
  liveObjects: () => number;
  preferHugePages: (untouched: F) => void;

  dot: (x: F, y: F) => number;
  normInf: (x: F) => number;
  combine: (out: F, a: number, x: F, b: number, y: F) => void;
  combineDot: (out: F, a: number, x: F, b: number, y: F, z: F) => number;
  multiplyEach: (out: F, x: F, y: F, a: number) => void;
  divideEach: (out: F, x: F, y: F, a: number) => void;
  clipEach: (out: F, x: F, lower: F, upper: F) => void;
  secantSums: (g: F, old: F, d: F, sums: F) => void;
  boxStep: (out: F, x: F, step: number, d: F, lower: F, upper: F) => number;
  boxDirection: (out: F, x: F, step: number, g: F, lower: F, upper: F) => number;
  boxSteep: (x: F, g: F, lower: F, upper: F, steep: number, far: number) => number;
  boxRatio: (x: F, d: F, lower: F, upper: F) => number;
  boxGradient: (out: F, x: F, g: F, lower: F, upper: F, errors: F) => number;
  gemm: (m: number, n: number, k: number, a: F, aByRows: 0 | 1, b: F, bByRows: 0 | 1, c: F) => void;
  cholesky: (d: F, a: F) => number;
  choleskySolve: (d: F, l: F, x: F) => void;

  cscMultiply: (...a: [...CscArguments, x: F, y: F, sizes: F]) => void;
  cscMultiplyTransposed: (...a: [...CscArguments, y: F, x: F, sizes: F]) => void;
  createMatrix: (...a: CscArguments) => Handle;
  multiply: (a: Handle, x: F, y: F) => void;
  multiplyTransposed: (a: Handle, x: F, y: F) => void;
  multiplyWithSizes: (a: Handle, x: F, y: F, sizes: F) => void;
  rowExtremes: (a: Handle, columnScale: F, least: F, most: F) => void;
  columnExtremes: (a: Handle, rowScale: F, least: F, most: F) => void;
  gramDiagonal: (a: Handle, weights: F, diagonal: F) => void;
  gramSsor: (a: Handle, weights: F, shift: F, inverse: F, r: F, z: F, columnWork: F) => void;
  incompleteFactor: (a: Handle, kept: Flags, boost: number, values: F, d: F) => number;
  incompleteSolve: (a: Handle, values: F, d: F, x: F) => void;

  ldlAnalyze: (
    ...rest: [...base: CscArguments, ...gram: CscArguments, ordering: number, uses: number]
  ) => Handle;
  ldlNonzeros: (ldl: Handle) => number;
  ldlFlops: (ldl: Handle) => number;
  ldlFactor: (ldl: Handle, weights: F, shift: F, signs: Flags, relative: number, lift: number) => number;
  ldlModify: (ldl: Handle, weights: F, shift: F, signs: Flags) => number;
  ldlModifyCost: (ldl: Handle, weights: F, shift: F, signs: Flags) => number;
  ldlSolve: (ldl: Handle, b: F, x: F) => void;
  ldlRoot: (ldl: Handle, values: F, starts: Int32Array, indices: Int32Array) => number;
  ldlUpdate: (ldl: Handle, ...rest: [...columns: CscArguments, sign: number]) => number;

  knapsack: (
    x: F,
    d: F,
    y: F,
    a: F,
    lower: F,
    upper: F,
    rowLower: number,
    rowUpper: number,
    multiplier: F,
  ) => number;
  dualSearch: (
    a: Handle,
    ...rest: [
      ...point: [lower: F, upper: F, z: F, x: F, multipliers: F, columns: Flags, rows: Flags],
      ...ray: [direction: F, gradient: F, shift: F, maxStep: number, relaxed: 0 | 1],
      report: F,
    ]
  ) => number;
}

/** In place of an array that a kernel can do without. */
export const NONE = new Float64Array(0);

function load(): Addon {
  // This file runs from lib/ in the tests and from dist/lib/ everywhere else.
  const above = join(import.meta.dirname, '..');
  const root = existsSync(join(above, 'package.json')) ? above : join(above, '..');
  try {
    return (createRequire(import.meta.url)('node-gyp-build') as (folder: string) => Addon)(root);
  } catch (cause) {
    throw new PolyconeError(
      'NO_ADDON',
      `polycone has no native binary that loads on ${process.platform}-${process.arch}. ` +
        'Install CMake and a C++ compiler, then run "npm rebuild polycone".',
      { cause },
    );
  }
}

export const addon: Addon = load();
addon.useErrorClass(PolyconeError);
