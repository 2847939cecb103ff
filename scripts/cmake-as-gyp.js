// prebuildify can only call node-gyp. This stands in for it, ignores its arguments and builds with CMake.
import { spawnSync } from 'node:child_process';

process.exit(spawnSync('npx cmake-js compile', { shell: true, stdio: 'inherit' }).status ?? 1);
