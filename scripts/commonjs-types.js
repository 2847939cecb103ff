// Copies the declarations to dist/cjs/, where TypeScript reads them as CommonJS. The code is not copied:
// require() loads the same ES modules as import does.
import { cpSync, rmSync, statSync, writeFileSync } from 'node:fs';

const isWanted = (path) => path.endsWith('.d.ts') || statSync(path).isDirectory();

rmSync('dist/cjs', { recursive: true, force: true });
for (const folder of ['src', 'lib'])
  cpSync(`dist/${folder}`, `dist/cjs/${folder}`, { recursive: true, filter: isWanted });
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
