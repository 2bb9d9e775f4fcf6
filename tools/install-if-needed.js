// Lets `npm test` and `npm run demo` work on a fresh clone. Plain JavaScript, as nothing is installed yet.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

const { packages } = JSON.parse(readFileSync(`${root}package-lock.json`, 'utf8'));

if (Object.entries(packages).some(([path, { optional }]) => !optional && !existsSync(root + path))) {
  const install = 'npm ci --global=false --location=project --include=dev --ignore-scripts';
  process.exitCode = spawnSync(install, { cwd: root, shell: true, stdio: 'inherit' }).status ?? 1;
}
