// Preloaded into weft and its workers. FAULT is "kill N PATTERN", which sends SIGKILL just before the Nth file
// whose path matches would get its name; or "full N PATTERN", which fills the disk at the Nth write to one.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const [kind, count, pattern] = process.env.FAULT.split(' ');
const { openSync, renameSync, writeSync } = fs;
const paths = new Map();
let seen = 0;
const isDue = (path) => new RegExp(pattern).test(path) && ++seen >= Number(count);

fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  paths.set(descriptor, String(path));
  return descriptor;
};
fs.renameSync = (from, to) => {
  if (kind === 'kill' && isDue(to)) process.kill(process.pid, 'SIGKILL');
  renameSync(from, to);
};
fs.writeSync = (descriptor, ...rest) => {
  if (kind === 'full' && isDue(paths.get(descriptor)))
    throw Object.assign(new Error('full'), { code: 'ENOSPC' });
  return writeSync(descriptor, ...rest);
};
syncBuiltinESMExports();
