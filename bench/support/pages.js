// Puts a benchmark's output into the manual.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';

export const PAGES = join(import.meta.dirname, '../../docs/benchmarks');

/** A place for a table: <!-- benchmark: start of the table's title --> ... <!-- end --> */
const PLACE = /(<!-- ([\w-]+): (.+?) -->\n)[^]*?(<!-- end -->)/g;

export async function recordTables(benchmark, output) {
  const tables = [...output.matchAll(/^### (.*)\n\n((?:\|.*\n)+)/gm)];
  for (const file of readdirSync(PAGES).filter((name) => name.endsWith('.md'))) {
    const filepath = join(PAGES, file);
    const before = readFileSync(filepath, 'utf8');
    const after = before.replace(PLACE, (whole, opening, name, title, closing) => {
      const table = name === benchmark && tables.find((found) => found[1].startsWith(title));
      return table ? `${opening}\n${table[2]}\n${closing}` : whole;
    });
    if (after !== before)
      writeFileSync(filepath, await format(after, { ...(await resolveConfig(filepath)), filepath }));
  }
}
