// MPS and QPS files, free or fixed. The conventions are in docs/formats.md.
import { PolyconeError, describe } from '../../lib/errors.js';
import { readAlias } from './aliases.js';
import { Draft, type Problem, asBound } from './draft.js';
import { Lines } from './lines.js';
import { NameTable } from './name-table.js';

const [OBJECTIVE, IGNORED] = [-1, -2];
const [SPACE, DOLLAR, QUOTE, STAR] = [32, 36, 39, 42];
/** Where the fields of a fixed-format line start and end. */
const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
];
const UNSUPPORTED: Record<string, string> = {
  QCMATRIX: 'quadratic constraints',
  CSECTION: 'cone constraints',
  SOS: 'special ordered sets',
  INDICATORS: 'indicator constraints',
};
const BOUNDS_WITH_VALUE = new Set(['UP', 'LO', 'FX', 'UI', 'LI', 'SC']);
const BOUNDS_WITHOUT_VALUE = new Set(['FR', 'MI', 'PL', 'BV']);

class MpsReader {
  private readonly draft = new Draft();
  private readonly rowTable = new NameTable();
  private readonly columnTable = new NameTable();
  /** For each name in ROWS, its row of A, or OBJECTIVE or IGNORED. */
  private readonly rowOf: number[] = [];
  private readonly types: string[] = [];
  private readonly rhs: number[] = [];
  private readonly ranges: number[] = [];
  private objectiveName: string | undefined;
  private hasObjective = false;
  private column = -1;
  private isInMarkers = false;

  private readonly sections: Record<string, (() => void) | undefined> = {
    NAME: undefined,
    OBJSENSE: () => this.readSense(0),
    OBJNAME: () => (this.objectiveName = this.lines.field(0)),
    ROWS: () => this.readRow(),
    COLUMNS: () => this.readColumn(),
    RHS: () => this.readRowValues(this.rhs),
    RANGES: () => this.readRowValues(this.ranges),
    BOUNDS: () => this.readBound(),
    QUADOBJ: () => this.readQuadratic(true),
    QSECTION: () => this.readQuadratic(true),
    QMATRIX: () => this.readQuadratic(false),
    ENDATA: undefined,
  };

  constructor(
    private readonly lines: Lines,
    private readonly isFixed: boolean,
  ) {}

  read(relax: boolean): Problem {
    const { lines } = this;
    let readRecord: (() => void) | undefined;
    while (lines.next()) {
      lines.split();
      const isComment = lines.bytes[lines.start] === STAR;
      if (isComment && !readRecord) readAlias(lines.text(), this.draft.realNames);
      if (lines.count === 0 || isComment) continue;
      const keyword = this.keyword(readRecord !== undefined);
      if (keyword === 'ENDATA') return this.finish(relax);
      if (keyword) {
        this.readHeader(keyword);
        readRecord = this.sections[keyword];
        continue;
      }
      if (!readRecord)
        throw lines.error(`expected a section such as ROWS, but found ${describe(lines.field(0))}.`);
      if (this.isFixed && readRecord !== this.sections.OBJSENSE) this.splitFixed();
      else this.dropComment();
      readRecord();
    }
    throw lines.error(
      lines.number === 0 ? 'the file is empty.' : 'the file ends without ENDATA, so it may be cut short.',
    );
  }

  /** Variables may be named like sections, so a header must start its line or stand alone. */
  private keyword(isInSection: boolean): string | undefined {
    const { lines } = this;
    const startsLine = lines.fieldStarts[0] === lines.start;
    if (isInSection && !startsLine && lines.count > 1) return undefined;
    const word = lines.field(0).toUpperCase();
    const mayHaveMore = !isInSection || word === 'NAME' || lines.count <= 2;
    if (Object.hasOwn(UNSUPPORTED, word) && (mayHaveMore || word === 'CSECTION')) {
      throw lines.error(`polycone does not solve problems with ${UNSUPPORTED[word]} (${word}).`);
    }
    return Object.hasOwn(this.sections, word) && mayHaveMore ? word : undefined;
  }

  private readHeader(keyword: string): void {
    const { lines } = this;
    if (lines.count === 1) return;
    if (keyword === 'NAME') this.draft.name = lines.text().trim().slice(keyword.length).trim();
    if (keyword === 'OBJSENSE') this.readSense(1);
    if (keyword === 'OBJNAME') this.objectiveName = lines.field(1);
    if (keyword === 'QSECTION' && this.row(1) !== OBJECTIVE) {
      throw lines.error(
        `polycone does not solve problems with quadratic constraints (row ${lines.field(1)}).`,
      );
    }
  }

  private splitFixed(): void {
    const { lines } = this;
    const { bytes, start, end } = lines;
    lines.count = 0;
    let at = start;
    for (const [from, to] of FIXED_FIELDS) {
      for (; at < Math.min(start + from, end); at++) {
        if (bytes[at] !== SPACE) throw lines.error('the fields are not in the columns of fixed MPS.');
      }
      let last = Math.min(start + to, end);
      while (at < last && bytes[at] === SPACE) at++;
      while (last > at && bytes[last - 1] === SPACE) last--;
      if (at < last && bytes[at] === DOLLAR && (from === 14 || from === 39)) return;
      if (at < last) lines.addField(at, last);
      at = start + to;
    }
    if (at < end && bytes[at] > SPACE) throw lines.error('the fields are not in the columns of fixed MPS.');
  }

  private dropComment(): void {
    const { lines } = this;
    for (let k = 2; k < lines.count; k++) {
      const isMarked = lines.firstByte(k) === DOLLAR || lines.firstByte(k) === STAR;
      if (isMarked && this.rowTable.find(lines, k) < 0 && this.columnTable.find(lines, k) < 0)
        lines.count = k;
    }
  }

  private expect(holds: boolean, form: string): void {
    if (!holds)
      throw this.lines.error(
        `expected ${form}, but found ${describe(this.lines.text().trim().replace(/\s+/g, ' '))}.`,
      );
  }

  private row(field: number): number {
    const k = this.rowTable.find(this.lines, field);
    if (k < 0) throw this.lines.error(`row ${describe(this.lines.field(field))} is not listed under ROWS.`);
    return this.rowOf[k];
  }

  private knownColumn(field: number): number {
    const j = this.columnTable.find(this.lines, field);
    if (j < 0)
      throw this.lines.error(`column ${describe(this.lines.field(field))} is not listed under COLUMNS.`);
    return j;
  }

  private coefficient(field: number): number {
    const value = this.lines.value(field);
    if (!Number.isFinite(value))
      throw this.lines.error(`the coefficient ${this.lines.field(field)} is not finite.`);
    return value;
  }

  private readSense(field: number): void {
    const word = this.lines.field(field).toUpperCase();
    this.expect(/^(MIN|MAX)(IMI[SZ]E|IMUM)?$/.test(word), 'MIN or MAX');
    this.draft.sense = word.startsWith('MAX') ? 'maximize' : 'minimize';
  }

  private readRow(): void {
    const { lines } = this;
    const type = lines.shortWord(0);
    this.expect(
      lines.count === 2 && type.length === 1 && 'NLGE'.includes(type),
      'a row type (N, L, G or E) and a name',
    );
    if (this.rowTable.find(lines, 1) >= 0)
      throw lines.error(`row ${describe(lines.field(1))} is listed twice.`);
    this.rowTable.add(lines, 1);
    if (type === 'N') {
      const isObjective = !this.hasObjective && (this.objectiveName ?? lines.field(1)) === lines.field(1);
      this.hasObjective ||= isObjective;
      this.rowOf.push(isObjective ? OBJECTIVE : IGNORED);
      return;
    }
    this.rowOf.push(this.types.push(type) - 1);
    this.rhs.push(NaN);
    this.ranges.push(NaN);
  }

  private readColumn(): void {
    const { lines, draft } = this;
    if (lines.count === 3 && lines.firstByte(1) === QUOTE && lines.field(1).toUpperCase() === "'MARKER'") {
      const marker = lines.field(2).toUpperCase();
      this.expect(marker === "'INTORG'" || marker === "'INTEND'", "'INTORG' or 'INTEND'");
      this.isInMarkers = marker === "'INTORG'";
      return;
    }
    // In the fixed format, a blank name continues the column above.
    const first = lines.count % 2;
    this.expect(
      lines.count >= 2 && (first === 1 || (this.isFixed && this.column >= 0)),
      'a column, then pairs of a row and a number',
    );
    if (first === 1 && (this.column = this.columnTable.find(lines, 0)) < 0) {
      this.column = this.columnTable.add(lines, 0);
      draft.addColumn();
      if (this.isInMarkers) draft.integers.add(this.column);
    }
    for (let k = first; k < lines.count; k += 2) {
      const i = this.row(k);
      const value = this.coefficient(k + 1);
      if (i >= 0) draft.A.add(i, this.column, value);
      else if (i === OBJECTIVE) draft.c[this.column] += value;
    }
  }

  private readRowValues(values: number[]): void {
    const { lines, draft } = this;
    this.expect(lines.count >= 2, 'pairs of a row and a number');
    for (let k = lines.count % 2; k < lines.count; k += 2) {
      const i = this.row(k);
      const value = asBound(lines.value(k + 1));
      if (i === OBJECTIVE && values === this.rhs) draft.offset = 0 - this.coefficient(k + 1);
      if (i < 0) continue;
      if (Number.isNaN(values[i])) values[i] = value;
      else if (values[i] !== value)
        draft.warnings.add('Some rows have several right-hand sides or ranges; the first is used.');
    }
  }

  private readBound(): void {
    const { lines, draft } = this;
    const type = lines.shortWord(0);
    const hasValue = BOUNDS_WITH_VALUE.has(type);
    this.expect(hasValue || BOUNDS_WITHOUT_VALUE.has(type), 'a bound type such as UP, LO, FX or FR');
    this.expect(
      lines.count >= (hasValue ? 3 : 2) && lines.count <= 4,
      hasValue ? 'a set name, a column and a number' : 'a set name and a column',
    );
    // The set's name may be missing, and a type that needs no value may have one all the same.
    const hasSet =
      lines.count === 4 ||
      (lines.count === 3 &&
        !hasValue &&
        (this.columnTable.find(lines, 2) >= 0 || this.columnTable.find(lines, 1) < 0));
    const j = this.knownColumn(hasSet ? 2 : 1);
    const value = hasValue ? asBound(lines.value(lines.count - 1)) : NaN;
    if (type === 'LO' || type === 'LI' || type === 'FX') draft.lower[j] = value;
    if (type === 'UP' || type === 'UI' || type === 'FX') draft.upper[j] = value;
    if (type === 'MI' || type === 'FR') draft.lower[j] = -Infinity;
    if (type === 'PL' || type === 'FR') draft.upper[j] = Infinity;
    if (type === 'BV') [draft.lower[j], draft.upper[j]] = [0, 1];
    if (type === 'BV' || type === 'LI' || type === 'UI') draft.integers.add(j);
    if (type === 'SC') draft.semicontinuous.add(j);
    if (type === 'SC') draft.upper[j] = value || Infinity;
    this.expect(
      draft.lower[j] !== Infinity && draft.upper[j] !== -Infinity,
      'a bound that some number can meet',
    );
  }

  /** A triangle stands for both halves. A full matrix is averaged with its transpose, which keeps x'Qx. */
  private readQuadratic(isTriangle: boolean): void {
    const { lines } = this;
    this.expect(lines.count >= 3 && lines.count % 2 === 1, 'two columns and a number');
    const i = this.knownColumn(0);
    for (let k = 1; k < lines.count; k += 2) {
      const j = this.knownColumn(k);
      this.draft.addQuadratic(i, j, this.coefficient(k + 1) / (isTriangle || i === j ? 1 : 2));
    }
  }

  private finish(relax: boolean): Problem {
    const { draft, lines } = this;
    if (this.objectiveName !== undefined && !this.hasObjective)
      throw lines.error(`OBJNAME ${this.objectiveName} is not an N row.`);
    const rowNames = this.rowTable.names(lines).filter((_, k) => this.rowOf[k] >= 0);
    this.types.forEach((type, i) => {
      const [rhs, range] = [this.rhs[i] || 0, this.ranges[i]];
      const width = Number.isNaN(range) ? (type === 'E' ? 0 : Infinity) : Math.abs(range);
      const isUpper = type === 'L' || (type === 'E' && range < 0);
      const far = width === Infinity ? (isUpper ? -width : width) : rhs + (isUpper ? -width : width);
      draft.rowLower.push(isUpper ? far : rhs);
      draft.rowUpper.push(isUpper ? rhs : far);
      if (draft.rowLower[i] === Infinity || draft.rowUpper[i] === -Infinity) {
        throw lines.error(`row ${rowNames[i]} has an infinite right-hand side that no number can meet.`);
      }
    });
    for (const j of draft.integers) {
      if (!Number.isNaN(draft.lower[j]) || !Number.isNaN(draft.upper[j])) continue;
      draft.upper[j] = 1;
      draft.warnings.add('Integer variables without any bound are taken to lie between 0 and 1.');
    }
    // Reading on to the end lets a zipped file's checksum be tested.
    while (lines.next());
    return draft.finish(lines, rowNames, this.columnTable.names(lines), relax);
  }
}

/** Tries the free format, then the fixed one. If both fail, the one that got further names the fault. */
export function readMps(path: string, relax: boolean): Problem {
  let furthest: { error: PolyconeError; line: number } | undefined;
  for (const isFixed of [false, true]) {
    const problem = Lines.read(path, (lines) => {
      try {
        return new MpsReader(lines, isFixed).read(relax);
      } catch (error) {
        if (!(error instanceof PolyconeError && error.code === 'INVALID_FILE')) throw error;
        if (!furthest || lines.number > furthest.line) furthest = { error, line: lines.number };
      }
    });
    if (problem) return problem;
  }
  throw furthest!.error;
}
