// Brings a checkout up to date: dependencies, the addon, then dist/. Each step runs only if it is stale.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

function newest(path) {
  const own = statSync(path);
  const inside = own.isDirectory() ? readdirSync(path).map((name) => newest(join(path, name))) : [];
  return Math.max(own.mtimeMs, ...inside);
}

function run(command) {
  const { status, stdout, stderr } = spawnSync(command, {
    shell: true,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status === 0) return;
  console.error(`${stdout}${stderr}\nFailed: ${command}`);
  process.exit(1);
}

function refresh(target, sources, message, build) {
  if (existsSync(target) && sources.every((source) => newest(source) <= statSync(target).mtimeMs)) return;
  console.error(message);
  build();
  utimesSync(target, new Date(), new Date());
}

refresh('node_modules/.package-lock.json', ['package-lock.json'], 'Installing dependencies', () =>
  run('npm ci --ignore-scripts --include=dev --no-audit --no-fund'),
);
refresh('build/Release/polycone.node', ['native', 'CMakeLists.txt'], 'Compiling the kernels', () =>
  run(`npx cmake-js compile${process.env.POLYCONE_WERROR ? ' --CDPOLYCONE_WERROR=ON' : ''}`),
);
refresh('dist/.built', ['src', 'lib', 'tsconfig.json', 'scripts/build-dist.js'], 'Compiling TypeScript', () =>
  run('node scripts/build-dist.js'),
);
