// The published rules pass over `import type`, and a circle of types ties files together as much as any other.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const isRelative = (specifier) => specifier.startsWith('.') && specifier.endsWith('.ts');

const known = new Map();

/** The files of its own package that a file imports. Circles between packages are Nx's to find. */
function importsOf(path) {
  const modified = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  if (modified === undefined) return [];
  if (known.get(path)?.modified !== modified) {
    const specifiers = ts
      .preProcessFile(readFileSync(path, 'utf8'))
      .importedFiles.map(({ fileName }) => fileName);
    known.set(path, {
      modified,
      imports: specifiers.filter(isRelative).map((to) => resolve(dirname(path), to)),
    });
  }
  return known.get(path).imports;
}

/** The shortest chain of imports from one file to another, if there is any. */
function chainBetween(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [path, chain] of chains) {
    if (path === to) return chain;
    for (const next of importsOf(path)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

export const noImportCircle = {
  meta: { type: 'problem', schema: [], messages: { circle: 'This import closes a circle: {{files}}.' } },
  create({ filename, report }) {
    const folder = dirname(filename);
    function check({ source }) {
      const chain =
        isRelative(String(source?.value)) && chainBetween(resolve(folder, source.value), filename);
      if (!chain) return;
      const files = chain.map((path) => relative(folder, path)).join(' > ');
      report({ node: source, messageId: 'circle', data: { files } });
    }
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
