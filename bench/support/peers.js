// Builds and loads the drivers of the native peers.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);
const PEERS = {
  openblas: { flags: ['-lopenblas'], debian: 'libopenblas-dev' },
  cholmod: { flags: ['-lcholmod'], debian: 'libsuitesparse-dev libopenblas-dev' },
  ipopt: { flags: ['-lipopt'], debian: 'coinor-libipopt-dev' },
  lbfgsb: { flags: ['-llbfgsb'], debian: 'liblbfgsb-dev' },
  metis: { flags: ['-lmetis'], debian: 'libmetis-dev' },
  sorting: { flags: [], debian: 'g++' },
};

export function skip(name, install) {
  console.log(`Skipped ${name}. To include it: ${install}\n`);
}

/** The peer's driver, or undefined where the peer is not installed. */
export function nativePeer(name) {
  const source = join(import.meta.dirname, '../peers', `${name}.cc`);
  const binary = join(import.meta.dirname, '../../build/peers', `${name}.node`);
  if (!existsSync(binary) || statSync(binary).mtimeMs < statSync(source).mtimeMs) {
    mkdirSync(dirname(binary), { recursive: true });
    const headers = [require('node-addon-api').include_dir, require('node-api-headers').include_dir];
    const options = ['-O3', '-std=c++17', '-shared', '-fPIC', ...headers.map((folder) => `-I${folder}`)];
    const { status } = spawnSync('c++', [...options, source, '-o', binary, ...PEERS[name].flags]);
    if (status !== 0) return skip(name, `apt-get install ${PEERS[name].debian}`);
  }
  return require(binary);
}
