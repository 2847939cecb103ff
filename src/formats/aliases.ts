// A name that a format cannot hold is written under an alias. A comment records the real name, which our readers
// restore and other readers ignore.

const ALIAS_COMMENT = /^[*\\] Alias (\S+) for (".*")\s*$/;

/** Hands out the aliases of one file. */
export class Aliases {
  private readonly realNames = new Map<string, string>();
  private count = 0;

  constructor(
    private readonly isAllowed: (name: string) => boolean,
    private readonly taken: ReadonlySet<string>,
  ) {}

  /** The names as they will be written. A repeated name gets an alias too. */
  writable(names: readonly string[]): string[] {
    const seen = new Set<string>();
    return names.map((name) => {
      if (this.isAllowed(name) && seen.size < seen.add(name).size) return name;
      let alias: string;
      do alias = `_n${this.count++}`;
      while (this.taken.has(alias));
      this.realNames.set(alias, name);
      return alias;
    });
  }

  /** Without the format's comment mark. */
  comments(): string[] {
    return [...this.realNames].map(([alias, name]) => `Alias ${alias} for ${JSON.stringify(name)}`);
  }
}

/** Records the alias that a comment line declares, if it declares one. */
export function readAlias(line: string, realNames: Map<string, string>): void {
  const [, alias, quoted] = ALIAS_COMMENT.exec(line) ?? [];
  try {
    if (alias) realNames.set(alias, JSON.parse(quoted) as string);
  } catch {
    // It only looked like one, and stays a comment.
  }
}
