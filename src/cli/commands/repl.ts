import { once } from 'node:events';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { start } from 'node:repl';
import * as linalg from '../../../lib/index.js';
import * as polycone from '../../index.js';
import * as server from '../../server/index.js';
import type { Service } from '../command.js';

const GREETING = `Every name of polycone is loaded; \`polycone\` lists them. Ctrl-C stops a solve at its best point. Try:
  solveLp({ sense: 'maximize', c: [3, 2], A: [[1, 1]], rowUpper: 4, lower: 0, upper: 3 })`;

type Solvers = Record<string, (...args: unknown[]) => unknown>;

/** Makes these functions of an object stop at Ctrl-C. */
function makeInterruptible(owner: object, names: readonly string[]): void {
  for (const name of names) {
    (owner as Solvers)[name] = new Proxy((owner as Solvers)[name], {
      apply: (solver, self, args) => polycone.interruptible((): unknown => Reflect.apply(solver, self, args)),
    });
  }
}

export const command: Service = {
  async start() {
    const isTerminal = process.stdin.isTTY;
    const names = { ...polycone, ...linalg, ...server };
    makeInterruptible(names, server.entryPoints);
    for (const { prototype } of [polycone.Model, polycone.Solver]) makeInterruptible(prototype, ['solve']);
    // In a context of its own, the user's arrays and errors would be of other classes than the library's.
    Object.assign(globalThis, names, { polycone: names });
    if (isTerminal) console.log(GREETING);
    const repl = start({ prompt: isTerminal ? 'polycone> ' : '', useGlobal: true, breakEvalOnSigint: true });
    const history = process.env.NODE_REPL_HISTORY ?? join(homedir(), '.polycone_history');
    if (isTerminal) repl.setupHistory(history, () => {});
    await once(repl, 'exit');
  },
};
