// The tokens of the CPLEX LP format.
import { type PolyconeError, describe } from '../../lib/errors.js';
import { fileError } from './input.js';
import type { Lines } from './lines.js';

export interface Token {
  readonly kind: 'number' | 'name' | 'symbol' | 'section' | 'end';
  /** For a section or a comparison, its one standard spelling. */
  readonly text: string;
  readonly line: number;
}

const SECTIONS: [string, RegExp][] = [
  ['minimize', /min(imi[sz]e|imum)?/],
  ['maximize', /max(imi[sz]e|imum)?/],
  ['subject to', /subject\s+to|such\s+that|s\.t\.|st\.?/],
  ['bounds', /bounds?/],
  ['general', /gen(erals?)?|int(egers?)?/],
  ['binary', /bin(ary|aries)?/],
  ['semi-continuous', /semi-continuous|semis?/],
  ['sos', /sos/],
  ['end', /end/],
];
/** A keyword starts its line. Followed by a colon or a comparison it is a name instead, and so before "free". */
const SECTION = new RegExp(
  `^\\s*(?:${SECTIONS.map(([, { source }], k) => `(?<s${k}>${source})`).join('|')})(?=\\s|$|:)(?!\\s*([<>=]|free\\s*$))`,
  'i',
);
const TOKEN =
  /\s*(?:((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(<=?|=<|>=?|=>|==?|->|[-+*^/:[\]])|([^\s<>=\-+*^/:[\]](?:[^\s<>=\-+*^:[\]]|\[[^\s[\]]*\])*))/y;
const COMPARISONS: Record<string, string> = { '<': '<=', '=<': '<=', '>': '>=', '=>': '>=', '==': '=' };

export function isKeyword(word: string): boolean {
  return SECTION.test(word) || /^(inf(inity)?|free|subject|such)$/i.test(word);
}

export class Tokens {
  private queue: Token[] = [];
  private head = 0;
  private hasSection = false;
  /** The lines before the first section. */
  readonly preamble: string[] = [];

  constructor(private readonly lines: Lines) {}

  peek(ahead = 0): Token {
    while (this.head + ahead >= this.queue.length) {
      if (!this.lines.next()) return { kind: 'end', text: 'the end of the file', line: this.lines.number };
      [this.queue, this.head] = [this.queue.slice(this.head), 0];
      const text = this.lines.text();
      if (!this.hasSection) this.preamble.push(text);
      this.scan(text.replace(/\\.*/s, ''));
    }
    return this.queue[this.head + ahead];
  }

  take(): Token {
    const token = this.peek();
    this.head += Number(token.kind !== 'end');
    return token;
  }

  isAt(symbol: string, ahead = 0): boolean {
    return this.peek(ahead).kind === 'symbol' && this.peek(ahead).text === symbol;
  }

  /** Takes the symbol if it comes next. */
  accept(symbol: string): boolean {
    return this.isAt(symbol) && Boolean(this.take());
  }

  error(problem: string, token = this.peek()): PolyconeError {
    return fileError(this.lines.path, problem, token.line);
  }

  unexpected(wanted: string): PolyconeError {
    const { kind, text } = this.peek();
    return this.error(
      `expected ${wanted}, but found ${kind === 'end' ? `${text}, which may be cut short` : describe(text)}.`,
    );
  }

  private scan(text: string): void {
    const line = this.lines.number;
    let header = SECTION.exec(text);
    // "max: 3 x" opens the file, but later "max: x <= 1" is a row of that name, and "st:" alone is a header.
    const colon = header && /^\s*:/.exec(text.slice(header[0].length));
    if (header && colon && this.hasSection && text.slice(header[0].length + colon[0].length).trim() !== '')
      header = null;
    if (header) {
      const { groups } = header;
      this.queue.push({
        kind: 'section',
        text: SECTIONS.find((_, k) => groups?.[`s${k}`] !== undefined)![0],
        line,
      });
      this.hasSection = true;
    }
    TOKEN.lastIndex = header ? header[0].length + (colon?.[0].length ?? 0) : 0;
    for (let match; (match = TOKEN.exec(text));) {
      const [, number, symbol, name] = match as (string | undefined)[];
      const kind = number !== undefined ? 'number' : symbol !== undefined ? 'symbol' : 'name';
      this.queue.push({ kind, text: number ?? name ?? COMPARISONS[symbol!] ?? symbol, line });
    }
  }
}
