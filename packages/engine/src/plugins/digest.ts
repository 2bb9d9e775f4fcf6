import { readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { digest } from '@weft/store';
import { moduleResolve } from 'import-meta-resolve';

/** What a module imports or requires, and any other file that it names from its own folder, such as a kernel. */
const NAMED = /(?:\b(?:from|import|require)\s*\(?\s*(['"])([^'"\n]+)\1)|(['"])(\.\.?\/[^'"\n]+)\3/g;
const CONDITIONS = new Set(['node', 'import']);

function resolved(specifier: string, parent: string): string | undefined {
  // weft's version is in every key already.
  if (/^weft(\/|$)/.test(specifier)) return undefined;
  // `require` may leave out the ending.
  for (const ending of ['', '.js', '/index.js']) {
    try {
      const url = moduleResolve(specifier + ending, new URL(parent), CONDITIONS);
      return url.protocol === 'file:' ? url.href : undefined;
    } catch {
      // Any text that looks like an import is tried, and some is none.
    }
  }
  return undefined;
}

/** The bytes of a module and of all that it names, at any depth. */
function modulesOf(entry: string): Buffer[] {
  const urls = new Set([entry]);
  const contents = [];
  for (const url of urls) {
    const bytes = readFileSync(fileURLToPath(url));
    contents.push(bytes);
    for (const match of url === entry || /\.[cm]?[jt]s$/.test(url) ? bytes.toString().matchAll(NAMED) : []) {
      const found = resolved(match[2] ?? match[4], url);
      if (found) urls.add(found);
    }
  }
  return contents;
}

/** A built-in plugin lies in the bundle's own folder, and is as much a part of weft as the engine. */
const isBuiltIn = (specifier: string) => new URL('.', specifier).href === new URL('.', import.meta.url).href;

/** Changes when a plugin's code does, so that its old windows are not mixed with new ones. */
export function digestPlugin(specifier: string): string {
  if (!specifier.startsWith('file:')) return digest(specifier);
  // The bundle names its chunks after their content.
  return isBuiltIn(specifier)
    ? digest(readFileSync(fileURLToPath(specifier)))
    : digest(...modulesOf(specifier));
}

/** Whether a job that was planned with the plugin of that digest can go on with the one that is there now. */
export function isSamePlugin(specifier: string, planned: string): boolean {
  if (!specifier.startsWith('file:')) return digestPlugin(specifier) === planned;
  const path = fileURLToPath(specifier);
  if (!statSync(path, { throwIfNoEntry: false })) return false;
  // A plan outlives an upgrade of weft. Release 0.1.0 took the digest of a plugin's first module alone.
  return (
    isBuiltIn(specifier) || planned === digest(readFileSync(path)) || planned === digestPlugin(specifier)
  );
}
