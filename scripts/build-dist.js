// Writes dist/: the compiled modules, the library joined into one file, and declarations for CommonJS.
import { execSync } from 'node:child_process';
import { cpSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';

/** Beside lib/addon.js, whose code finds the package's root from its own folder. */
const JOINED = 'lib/library.js';

/**
 * Node takes about a millisecond to load a module, and the library has hundreds. Each of them becomes a re-export
 * from one file, so every path still works and every class exists once. The doors stay as they are, and load on demand.
 */
async function joinLibrary() {
  const modules = readdirSync('dist', { recursive: true })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.endsWith('.js') && !/^src\/(cli|server)\//.test(path));
  await build({
    input: Object.fromEntries(modules.map((path) => [path.slice(0, -3), `./dist/${path}`])),
    platform: 'node',
    external: /^(node:|[\w@-]+$)/,
    preserveEntrySignatures: 'strict',
    output: {
      dir: 'dist',
      chunkFileNames: '[name].js',
      comments: false,
      keepNames: true,
      codeSplitting: { groups: [{ name: JOINED.slice(0, -3) }] },
    },
  });
}

/** TypeScript reads these copies as CommonJS. The code is not copied: require() loads the same modules as import. */
function copyDeclarations() {
  const filter = (path) => path.endsWith('.d.ts') || statSync(path).isDirectory();
  for (const folder of ['src', 'lib'])
    cpSync(`dist/${folder}`, `dist/cjs/${folder}`, { recursive: true, filter });
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
}

rmSync('dist', { recursive: true, force: true });
execSync('npx tsc', { stdio: 'inherit' });
await joinLibrary();
copyDeclarations();
writeFileSync('dist/.built', '');
