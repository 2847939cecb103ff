// The CPLEX LP format. The conventions are in docs/formats.md.
import { readAlias } from './aliases.js';
import { Draft, type Problem, asBound } from './draft.js';
import { Lines } from './lines.js';
import { Tokens } from './lp-tokens.js';

const OBJECTIVE = -1;

class LpReader {
  private readonly draft = new Draft();
  private readonly columns = new Map<string, number>();
  private readonly rowNames: (string | undefined)[] = [];
  private readonly tokens: Tokens;

  constructor(private readonly lines: Lines) {
    this.tokens = new Tokens(lines);
  }

  read(relax: boolean): Problem {
    const { tokens, draft } = this;
    const { kind, text: sense } = tokens.peek();
    if (kind !== 'section' || (sense !== 'minimize' && sense !== 'maximize'))
      throw tokens.unexpected('Minimize or Maximize');
    tokens.take();
    draft.sense = sense;
    for (const comment of tokens.preamble) {
      // The format has no place for a name but this customary comment.
      draft.name ||= /^\\\s*Problem name:(.*)/.exec(comment)?.[1].trim() ?? '';
      readAlias(comment, draft.realNames);
    }
    this.readLabel();
    draft.offset = this.readExpression(OBJECTIVE);
    for (;;) {
      if (tokens.peek().kind !== 'section')
        throw tokens.unexpected('a section such as Subject To, Bounds or End');
      const section = tokens.take().text;
      if (section === 'end') break;
      while (tokens.peek().kind !== 'section' && tokens.peek().kind !== 'end') this.readEntry(section);
    }
    while (this.lines.next());
    return draft.finish(this.lines, this.completeRowNames(), [...this.columns.keys()], relax);
  }

  private readEntry(section: string): void {
    const { draft, tokens } = this;
    if (section === 'subject to') return this.readRow();
    if (section === 'bounds') return this.readBound();
    if (section === 'sos')
      throw tokens.error('polycone does not solve problems with special ordered sets (SOS).');
    if (section === 'minimize' || section === 'maximize')
      throw tokens.error('the file has a second objective.');
    const j = this.readVariable();
    (section === 'semi-continuous' ? draft.semicontinuous : draft.integers).add(j);
    if (section !== 'binary') return;
    draft.lower[j] = Math.max(draft.lower[j] || 0, 0);
    draft.upper[j] = Number.isNaN(draft.upper[j]) ? 1 : Math.min(draft.upper[j], 1);
  }

  private readLabel(): string | undefined {
    const { tokens } = this;
    const { kind } = tokens.peek();
    if ((kind !== 'name' && kind !== 'number') || !tokens.isAt(':', 1)) return undefined;
    const { text } = tokens.take();
    tokens.take();
    return text;
  }

  private readVariable(): number {
    if (this.tokens.peek().kind !== 'name') throw this.tokens.unexpected('a variable');
    const name = this.tokens.take().text;
    if (!this.columns.has(name)) {
      this.columns.set(name, this.columns.size);
      this.draft.addColumn();
    }
    return this.columns.get(name)!;
  }

  /** The product of the signs that come next, or undefined if none does. */
  private readSigns(): number | undefined {
    let sign: number | undefined;
    while (this.tokens.isAt('+') || this.tokens.isAt('-'))
      sign = (sign ?? 1) * (this.tokens.take().text === '-' ? -1 : 1);
    return sign;
  }

  private readCoefficient(): number | undefined {
    const { tokens } = this;
    if (tokens.peek().kind !== 'number') return undefined;
    const token = tokens.take();
    if (!Number.isFinite(Number(token.text)))
      throw tokens.error(`the coefficient ${token.text} is not finite.`, token);
    return Number(token.text);
  }

  /** Adds the terms to a row or to the objective, and returns the sum of the constants among them. */
  private readExpression(row: number): number {
    const { tokens, draft } = this;
    let constant = 0;
    for (let isFirst = true; ; isFirst = false) {
      const sign = this.readSigns();
      const { kind } = tokens.peek();
      if (sign === undefined && !(isFirst && (kind === 'number' || kind === 'name' || tokens.isAt('['))))
        return constant;
      if (tokens.isAt('[')) {
        if (row !== OBJECTIVE)
          throw tokens.error('polycone does not solve problems with quadratic constraints.');
        this.readQuadratic(sign ?? 1);
        continue;
      }
      const coefficient = this.readCoefficient();
      const value = (sign ?? 1) * (coefficient ?? 1);
      if (coefficient !== undefined && !tokens.accept('*') && tokens.peek().kind !== 'name')
        constant += value;
      else if (row !== OBJECTIVE) draft.A.add(row, this.readVariable(), value);
      else {
        const j = this.readVariable();
        draft.c[j] += value;
      }
    }
  }

  /** [ a x ^ 2 + b x * y ] / 2 */
  private readQuadratic(outerSign: number): void {
    const { tokens } = this;
    const terms: [number, number, number][] = [];
    tokens.take();
    while (!tokens.accept(']')) {
      const sign = this.readSigns();
      if (sign === undefined && terms.length > 0) throw tokens.unexpected('+, - or ]');
      const value = outerSign * (sign ?? 1) * (this.readCoefficient() ?? 1);
      const i = this.readVariable();
      if (tokens.accept('*')) terms.push([i, this.readVariable(), value]);
      else if (tokens.accept('^') && this.readCoefficient() === 2) terms.push([i, i, value]);
      else throw tokens.unexpected('^ 2 or * and a variable');
    }
    const divisor = tokens.accept('/') ? this.readCoefficient() : 1;
    if (!divisor) throw tokens.unexpected('2 after ] /');
    for (const [i, j, value] of terms) this.draft.addQuadratic(i, j, value * ((i === j ? 2 : 1) / divisor));
  }

  private isSide(ahead: number): boolean {
    const { kind, text } = this.tokens.peek(ahead);
    return kind === 'number' || (kind === 'name' && /^inf(inity)?$/i.test(text));
  }

  private isComparison(ahead = 0): boolean {
    return ['<=', '>=', '='].some((symbol) => this.tokens.isAt(symbol, ahead));
  }

  private readSide(): number {
    const sign = this.readSigns() ?? 1;
    if (!this.isSide(0)) throw this.tokens.unexpected('a number');
    const { kind, text } = this.tokens.take();
    return asBound(sign * (kind === 'number' ? Number(text) : Infinity)) + 0;
  }

  /** Reads `side <= middle <= side`, where either side may be missing. A bound that is not given is NaN. */
  private readRange(readMiddle: () => number): [lower: number, upper: number] {
    const { tokens } = this;
    const range: [number, number] = [NaN, NaN];
    const apply = (comparison: string, value: number, above: string): void => {
      if (comparison === '=' || comparison === above) range[0] = value;
      if (comparison !== above) range[1] = value;
    };
    const signs = Number(tokens.isAt('+') || tokens.isAt('-'));
    const hasLeft = this.isSide(signs) && this.isComparison(signs + 1);
    if (hasLeft) {
      const side = this.readSide();
      apply(tokens.take().text, side, '<=');
    }
    const constant = readMiddle();
    const last = tokens.peek();
    if (this.isComparison()) apply(tokens.take().text, this.readSide(), '>=');
    else if (!hasLeft) throw tokens.unexpected('+, -, <=, >= or =');
    if (range[0] === Infinity || range[1] === -Infinity)
      throw tokens.error('no number can meet this infinite bound.', last);
    return [range[0] - constant, range[1] - constant];
  }

  private readRow(): void {
    const { draft, tokens } = this;
    const row = this.rowNames.push(this.readLabel()) - 1;
    const [lower, upper] = this.readRange(() => this.readExpression(row));
    if (tokens.isAt('->')) throw tokens.error('polycone does not solve problems with indicator constraints.');
    draft.rowLower.push(Number.isNaN(lower) ? -Infinity : lower);
    draft.rowUpper.push(Number.isNaN(upper) ? Infinity : upper);
  }

  private readBound(): void {
    const { draft, tokens } = this;
    let j = -1;
    const readMiddle = (): number => ((j = this.readVariable()), 0);
    const isFree = tokens.peek().kind === 'name' && /^free$/i.test(tokens.peek(1).text);
    const [lower, upper] = isFree
      ? (readMiddle(), tokens.take(), [-Infinity, Infinity])
      : this.readRange(readMiddle);
    if (!Number.isNaN(lower)) draft.lower[j] = lower;
    if (!Number.isNaN(upper)) draft.upper[j] = upper;
  }

  private completeRowNames(): string[] {
    const taken = new Set(this.rowNames);
    return this.rowNames.map((given, i) => {
      let name = given ?? `c${i + 1}`;
      while (given === undefined && taken.has(name)) name += '_';
      return name;
    });
  }
}

export function readLp(path: string, relax: boolean): Problem {
  return Lines.read(path, (lines) => new LpReader(lines).read(relax));
}
