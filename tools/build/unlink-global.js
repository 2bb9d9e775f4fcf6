// `npm install --global GIT_URL` prepares a temporary clone by running `npm install` in it, and that inherits
// --global: it links the clone into the prefix. npm would then unpack weft through the link, and delete the
// clone. This puts a folder in the link's place. Plain JavaScript, as nothing is installed yet.
import { lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const { npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
const clone = realpathSync('.');

if (prefix && name && basename(clone).startsWith('git-clone')) {
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  // The inner install still needs its link, and is known by this variable.
  const inner = '_PACOTE_NO_PREPARE_' in process.env;
  if (
    !inner &&
    lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() &&
    realpathSync(place) === clone
  ) {
    unlinkSync(place);
    mkdirSync(place);
  }
}
