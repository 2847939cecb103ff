import ts from 'typescript';
import { expect, it } from 'vitest';
import { exampleRunner, examplesIn } from './support/examples.js';

// Blocks labelled "js redis" run in test/system/queue.check.js.
it.each(examplesIn('js'))('%s, example %d', exampleRunner());

it('gives every public function and class a doc comment with an example', () => {
  const roots = ['dist/src/index.d.ts', 'dist/lib/index.d.ts', 'dist/src/server/index.d.ts'];
  const program = ts.createProgram(roots, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const values = roots
    .flatMap((root) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(root))))
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .filter((symbol) => symbol.flags & ts.SymbolFlags.Value);
  expect(values.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['solveLp', 'DenseMatrix', 'SolverPool']),
  );
  const bare = values.filter(
    (symbol) => !symbol.getJsDocTags(checker).some(({ name }) => name === 'example'),
  );
  expect(bare.map(({ name }) => name)).toEqual([]);
});
