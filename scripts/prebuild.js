// Puts the addon for this platform into prebuilds/. It prints nothing, since callers read what npm pack prints.
import { promisify } from 'node:util';
import prebuildify from 'prebuildify';

await promisify(prebuildify)({
  napi: true,
  strip: true,
  tagLibc: true,
  quiet: true,
  // Through a shell, since Windows cannot start a script by itself.
  nodeGyp: 'node scripts/cmake-as-gyp.js',
  shell: true,
});
