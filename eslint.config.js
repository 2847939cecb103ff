import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

// A folder may import only from those before it, which also rules out circles between folders.
// prettier-ignore
const FLOORS = [
  'core', 'iterative', 'polyhedron', 'nonlinear', 'quadratic', 'semidefinite', 'nearest', 'combinatorial', 'ellipsoid',
  'formats', 'model', 'report',
];

// polycone, polycone/server and polycone/linalg, as seen from src/.
const PUBLIC = '(server/|\\.\\./lib/)?index\\.js';

const forbid = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

export default ts.config(
  { ignores: ['build', 'dist', 'prebuilds'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts'], extends: [ts.configs.recommended] },
  { files: ['assets/**'], languageOptions: { globals: { ...globals.browser, uPlot: 'readonly' } } },
  {
    files: ['src/**/*.ts', 'lib/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  forbid(['lib/**'], '^\\.\\./', 'lib/ stands below src/.'),
  ...FLOORS.map((floor, k) =>
    forbid(
      [`src/${floor}/**`],
      `(\\.\\./(${[...FLOORS.slice(k + 1), 'server', 'cli'].join('|')})/|\\.\\./index\\.js|lib/addon\\.js)`,
      'Imports run down the floors in docs/architecture.md, and only lib/ touches the addon.',
    ),
  ),
  forbid(
    ['src/server/*'],
    '^\\.\\./(?!index\\.js|core/|formats/|\\.\\./lib/)',
    'A server solves through the public interface only.',
  ),
  forbid(['src/cli/*'], `^\\.\\./(?!${PUBLIC})`, 'The command line uses the public interface only.'),
  forbid(['src/cli/*/*'], `^\\.\\./\\.\\./(?!${PUBLIC})`, 'A command uses the public interface only.'),
);
