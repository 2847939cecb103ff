// Runs on an install for which no prebuilt binary loads.
import { spawnSync } from 'node:child_process';

const TOOLS = {
  linux: 'apt-get install cmake g++ make, or apk add cmake g++ make',
  darwin: 'xcode-select --install, and brew install cmake',
  win32: 'the "Desktop development with C++" workload of Visual Studio 2022',
};

// npm prepares a git dependency in a clone of its own, from which it takes no binary. The real install follows.
const isPreparing = process.env._PACOTE_NO_PREPARE_ && process.env.INIT_CWD === process.cwd();

if (!isPreparing && spawnSync('cmake-js compile', { shell: true, stdio: 'inherit' }).status !== 0) {
  const hint = TOOLS[process.platform] ? ` (${TOOLS[process.platform]})` : '';
  console.error(
    `polycone has no prebuilt binary that loads on ${process.platform}-${process.arch}, and compiling one failed.\n` +
      `Install CMake and a C++ compiler${hint}, then install polycone again.`,
  );
  process.exit(1);
}
