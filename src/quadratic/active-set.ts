// Solves the optimality conditions with a guess of the active constraints held as equations.
import { copyOf, flags, zeros } from '../../lib/allocate.js';
import { AT_LOWER, AT_UPPER, FIXED, FREE } from '../../lib/dual-search.js';
import { type Vector, combine, normInf } from '../../lib/vector.js';
import { admissible } from '../polyhedron/polyhedron.js';
import type { Program, Referee, Task } from '../polyhedron/program.js';
import type { KktSystem } from './kkt.js';

const MAX_REFINEMENTS = 8;
const ROUNDING = 1e-15;
/** A point or multiplier that is out by more than this share refutes the guess. */
const MAX_MISFIT = 1e-10;
const REGULARIZATION = 1e-9;
/** Corrections of the guess go on only while the misfits dwindle, and at most this often. */
const MAX_ROUNDS = 6;

interface Guess {
  readonly x: Vector;
  readonly y: Vector;
}

/** `states` covers the variables and then the rows. */
class Face {
  readonly x: Vector;
  readonly y: Vector;
  /** The reduced gradient, then A x. */
  private readonly values: Vector;
  private gradientSize = 0;

  constructor(
    private readonly program: Program,
    private readonly kkt: KktSystem,
    guess: Guess,
    readonly states: Int8Array,
  ) {
    [this.x, this.y, this.values] = [copyOf(guess.x), copyOf(guess.y), zeros(states.length)];
  }

  /** Puts active variables on their bounds, clears inactive multipliers, and holds both there. */
  hold(): void {
    const { x, y, states } = this;
    const { lower, upper } = this.program.polyhedron;
    const { terms } = this.kkt;
    for (let j = 0; j < x.length; j++) {
      terms[j] = states[j] === FREE ? 0 : Infinity;
      if (states[j] !== FREE) x[j] = states[j] === AT_UPPER ? upper[j] : lower[j];
    }
    for (let i = 0, k = x.length; i < y.length; i++, k++) {
      terms[k] = states[k] === FREE ? Infinity : 0;
      if (states[k] === FREE) y[i] = 0;
    }
  }

  solve(): void {
    const { x, y, states, values } = this;
    const { rowLower, rowUpper } = this.program.polyhedron;
    const n = x.length;
    const [rhs, change] = [zeros(states.length), zeros(states.length)];
    this.evaluate();
    combine(rhs, -1, values, 0, values);
    for (let i = 0; i < y.length; i++) rhs[n + i] += states[n + i] === AT_UPPER ? rowUpper[i] : rowLower[i];
    this.kkt.solve(change, rhs, ROUNDING * (this.gradientSize + normInf(x)), MAX_REFINEMENTS);
    combine(x, 1, x, 1, change.subarray(0, n));
    combine(y, 1, y, 1, change.subarray(n));
    this.evaluate();
  }

  /** Activates violated constraints and releases those with a multiplier of the wrong sign. Returns their number. */
  revise(): number {
    const { x, y, states, values } = this;
    const p = this.program.polyhedron;
    const n = x.length;
    let misfits = 0;
    for (let k = 0; k < states.length; k++) {
      const state = states[k];
      if (state === FREE) {
        const value = k < n ? x[k] : values[k];
        const slack = MAX_MISFIT * (1 + Math.abs(value));
        if (value < (k < n ? p.lower[k] : p.rowLower[k - n]) - slack) states[k] = AT_LOWER;
        if (value > (k < n ? p.upper[k] : p.rowUpper[k - n]) + slack) states[k] = AT_UPPER;
      } else if (
        state !== FIXED &&
        state * (k < n ? values[k] : y[k - n]) < -MAX_MISFIT * this.gradientSize
      ) {
        states[k] = FREE;
      }
      misfits += Number(states[k] !== state);
    }
    return misfits;
  }

  private evaluate(): void {
    const { kkt, x, values } = this;
    const gradient = values.subarray(0, x.length);
    const work = zeros(x.length);
    kkt.Q?.multiply(work, x);
    combine(gradient, 1, work, 1, this.program.c);
    this.gradientSize = normInf(gradient);
    kkt.A.multiplyTransposed(work, this.y);
    combine(gradient, 1, gradient, -1, work);
    kkt.A.multiply(values.subarray(x.length), x);
  }
}

/**
 * Turns an interior solution into one that lies exactly on its constraints. The last factor of the interior method
 * already tells active from inactive by many orders of magnitude, so it serves without a new one.
 */
export function finishOnActiveSet(
  program: Program,
  kkt: KktSystem,
  guess: Guess,
  states: Int8Array,
  referee: Referee,
): boolean {
  const face = new Face(program, kkt, guess, states);
  face.hold();
  face.solve();
  return face.revise() === 0 && referee.offerPoint(face.x, face.y);
}

function statesAt({ polyhedron: p }: Program, { x, y }: Guess): Int8Array {
  const states = flags(x.length + y.length);
  for (let j = 0; j < x.length; j++) {
    states[j] =
      p.lower[j] === p.upper[j]
        ? FIXED
        : x[j] <= p.lower[j]
          ? AT_LOWER
          : x[j] >= p.upper[j]
            ? AT_UPPER
            : FREE;
  }
  for (let i = 0; i < y.length; i++) {
    states[x.length + i] =
      p.rowLower[i] === p.rowUpper[i] ? FIXED : Math.sign(admissible(y[i], p.rowLower[i], p.rowUpper[i]));
  }
  return states;
}

/** The primal-dual active set method from an earlier solution. It is quick when little has changed, and gives up otherwise. */
export function solveFromActiveSet(
  program: Program,
  kkt: KktSystem,
  { start, monitor, referee }: Task<unknown>,
): void {
  const guess = { x: start.x ?? zeros(kkt.A.cols), y: start.rowDuals ?? zeros(kkt.A.rows) };
  const face = new Face(program, kkt, guess, statesAt(program, guess));
  for (let round = 0, misfits = Infinity; round < MAX_ROUNDS; round++) {
    monitor.iterate('active-set', misfits);
    face.hold();
    if (!kkt.label?.every((state, k) => state === face.states[k])) {
      kkt.factor(REGULARIZATION, REGULARIZATION);
      kkt.label = face.states.slice();
    }
    face.solve();
    const before = misfits;
    misfits = face.revise();
    if (misfits === 0) referee.offerPoint(face.x, face.y);
    if (misfits === 0 || misfits > 2 * before) return;
  }
}
