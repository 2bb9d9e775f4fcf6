import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repoPath } from '@weft/testing/paths';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { PUBLIC_ENTRIES } from '../build/public-entries.ts';
import { releasePath, usersProject } from './project.ts';

const cwd = usersProject();
const sources = ['main.ts', 'types.ts'].map((name) => releasePath('consumer', name));
const { config } = ts.readConfigFile(repoPath('tsconfig.json'), ts.sys.readFile);
const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, repoPath());

test("the consumer type-checks against today's entry points", () => {
  const paths = Object.fromEntries(
    Object.entries(PUBLIC_ENTRIES).map(([name, source]) => [
      name === 'index' ? 'weft' : `weft/${name}`,
      [repoPath(source)],
    ]),
  );
  const program = ts.createProgram(sources, { ...options, paths, incremental: false });
  const faults = sources.flatMap((path) => program.getSemanticDiagnostics(program.getSourceFile(path)));
  expect(ts.formatDiagnostics(faults, ts.createCompilerHost(options))).toBe('');
});

test('the consumer runs on the build, and the plugin of contract 1 passes conformance in it', () => {
  const compilerOptions = { target: options.target, module: ts.ModuleKind.ESNext };
  const { outputText } = ts.transpileModule(readFileSync(sources[0], 'utf8'), { compilerOptions });
  writeFileSync(join(cwd, 'main.js'), outputText);
  const { stdout, stderr } = spawnSync(process.execPath, ['main.js'], { cwd, encoding: 'utf8' });
  expect(stdout, stderr).toBe('All is as it was.\n');
});
