import { readdirSync, readFileSync } from 'node:fs';
import { flagOf } from '@weft/core';
import { repoPath } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { ESLint } from 'eslint';
import ts from 'typescript';
import tsEslint from 'typescript-eslint';
import { expect, test } from 'vitest';

// Without types, which would take most of a minute to gather.
const eslint = new ESLint({ cwd: repoPath(), overrideConfig: tsEslint.configs.disableTypeChecked });

test.each([
  ['packages/plugins/trio/src/model.ts', '@weft/core', 'no-restricted-imports'],
  ['packages/plugins/errors/src/index.ts', '@weft/plugin-trio', 'no-restricted-imports'],
  ['packages/plugins/magic/src/index.ts', 'node:fs', 'no-restricted-imports'],
  ['packages/engine/src/index.ts', '@weft/plugin-stitch', '@nx/enforce-module-boundaries'],
  ['packages/engine/src/request.ts', './run.ts', 'weft/no-import-circle'],
])('the linter keeps %s from importing %s', async (file, imported, rule) => {
  const [{ messages }] = await eslint.lintText(`export type * from '${imported}';\n`, {
    filePath: repoPath(file),
  });
  expect(messages.map(({ ruleId }) => ruleId)).toContain(rule);
});

/** The strings, templates and patterns of a source file. */
function textsOf(path) {
  const texts = [];
  const visit = (node) => {
    if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node) || ts.isRegularExpressionLiteral(node))
      texts.push(node.text);
    if (!ts.isTypeNode(node)) ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, readFileSync(repoPath(path), 'utf8'), ts.ScriptTarget.Latest));
  return texts;
}

test('no source outside the plugins names a built-in one, its options or its columns', () => {
  const analyses = JSON.parse(readFileSync(repoPath('dist/built-ins.json'), 'utf8')).flatMap(
    ({ models, commands }) => [...models, ...commands],
  );
  expect(analyses.length).toBeGreaterThanOrEqual(7);
  const names = analyses.map(({ name }) => name).join('|');
  // Plain words and flags, such as SCORE and --generations, are also weft's own.
  const own = ['simulate', 'sites', 'score'].map((name) => weft([name, '--help-all']).stdout).join();
  const options = analyses
    .flatMap((analysis) => Object.keys(analysis.options ?? {}))
    .filter((name) => !own.includes(`${flagOf(name)} `));
  const columns = [
    ...analyses
      .flatMap(({ tables = {} }) => Object.values(tables).flatMap((table) => table.columns))
      .filter((name) => name.includes('_')),
    ...['ERROR_RATE', 'VERDICT', 'CALLS', 'not-parent'],
  ];
  const words = [...options.map(flagOf), ...columns].join('|');
  // `phase` alone is also a flag of weft's own.
  const exact = [names.replace(/\|phase\b/, ''), ...options.filter((name) => /[A-Z]/.test(name))].join('|');
  const naming = new RegExp(`^(${exact})$|(weft|--model) (${names})\\b|(^|[^\\w-])(${words})($|[^\\w=-])`);

  const sources = ['packages', 'apps']
    .flatMap((top) => readdirSync(repoPath(top)).map((name) => `${top}/${name}/src`))
    .filter((folder) => !/plugins|testing/.test(folder))
    .flatMap((folder) =>
      readdirSync(repoPath(folder), { recursive: true }).map((name) => `${folder}/${name}`),
    )
    .filter((path) => path.endsWith('.ts') && !/^apps\/cli\/src\/(commands\/)?stitch/.test(path));
  const found = sources.flatMap((path) =>
    textsOf(path)
      .filter((text) => naming.test(text))
      .map((text) => `${path}: ${text}`),
  );
  // The command `weft stitch`, and the default model.
  expect(found.sort()).toEqual([
    'apps/cli/src/commands/index.ts: stitch',
    'packages/library/src/plugins/catalogue.ts: stitch',
  ]);
});
