import { readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { WeftError } from '@weft/core';
import { moduleResolve } from 'import-meta-resolve';

const CONDITIONS = new Set(['node', 'import']);

/**
 * The URL of a plugin's module. `specifier` is the path of a module or of a package's folder, or the name of
 * a package that is installed for `folder` or beside weft.
 */
export function locatePlugin(specifier: string, folder = process.cwd()): string {
  const path = specifier.startsWith('file:') ? fileURLToPath(specifier) : resolve(folder, specifier);
  const onlyPath = isAbsolute(specifier) || /^(\.|file:)/.test(specifier);
  const url = (onlyPath ? undefined : installed(specifier, folder)) ?? atPath(path);
  if (url) return url;
  throw new WeftError(
    onlyPath
      ? `The plugin ${specifier} was not found: ${path} is neither a module nor a package's folder.`
      : `The plugin ${specifier} was not found. Install it (npm install ${specifier}), or give its path.`,
  );
}

function installed(name: string, folder: string): string | undefined {
  return packageEntry(name, pathToFileURL(join(folder, '/'))) ?? packageEntry(name, new URL(import.meta.url));
}

function packageEntry(name: string, from: URL): string | undefined {
  try {
    const url = moduleResolve(name, from, CONDITIONS);
    return url.protocol === 'file:' ? url.href : undefined;
  } catch {
    return undefined;
  }
}

function atPath(path: string): string | undefined {
  try {
    const file = statSync(path).isDirectory() ? entryOfFolder(path) : path;
    return pathToFileURL(realpathSync(file)).href;
  } catch {
    return undefined;
  }
}

/** A package can import itself by name, which honours its `exports`; `require` knows `main` and index.js. */
function entryOfFolder(folder: string): string {
  const manifest = join(folder, 'package.json');
  if (statSync(manifest, { throwIfNoEntry: false })) {
    const { name, exports } = JSON.parse(readFileSync(manifest, 'utf8')) as Record<string, unknown>;
    const entry = typeof name === 'string' && exports && packageEntry(name, pathToFileURL(manifest));
    if (typeof entry === 'string') return fileURLToPath(entry);
  }
  return createRequire(manifest).resolve('./');
}
