import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { beforeAll, describe, expect, test } from 'vitest';
import { blocksOf } from '../guides/guides.ts';

const scratch = scratchFolder();
const source = join(scratch, 'source');
const gitUrl = `git+${pathToFileURL(source).href}`;
const PATIENCE = 900_000;

// `npm run` passes on its own settings, and a PATH with the checkout's tools: a user has neither.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package_|lifecycle_|config_\w*prefix)/.test(name)),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  // Any attempt to compile would fail.
  CC: 'false',
  CXX: 'false',
};

function run(cwd, program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8' });
  expect(status, `${program} ${args.join(' ')}\n${stdout}\n${stderr}`).toBe(0);
  return stdout + stderr;
}

const pack = (what) => join(scratch, /^\S+\.tgz$/m.exec(run(scratch, 'npm', 'pack', what))[0]);

let tarball, plugin;

// A repository of the working tree, so that uncommitted changes count and nothing built does.
beforeAll(() => {
  const files = run(repoPath(), 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split(
    '\0',
  );
  for (const file of files.filter((name) => name && existsSync(repoPath(name))))
    cpSync(repoPath(file), join(source, file));
  run(source, 'git', 'init', '--quiet');
  run(source, 'git', 'add', '--all');
  run(
    source,
    'git',
    '-c',
    'user.name=check',
    '-c',
    'user.email=check@example.invalid',
    'commit',
    '--quiet',
    '--message=Check',
  );
  tarball = pack(source);
  plugin = pack(join(source, 'examples/weft-plugin-neighbours'));
}, PATIENCE);

describe.each(['tarball', 'git'])('installed from a %s', (way) => {
  const [prefix, project] = [join(scratch, `${way}-prefix`), join(scratch, `${way} project`)];
  const installed = join(prefix, 'lib/node_modules/weft');
  const weft = (...args) => run(project, join(prefix, 'bin/weft'), ...args);
  const READS = [
    '--bams',
    'test-data/cohort/bamlist.txt',
    '--sites',
    'test-data/cohort/sites.txt',
    '--threads',
    '2',
  ];
  const r2Of = (...args) =>
    Number(
      /r2 (\d\.\d+) at common/.exec(
        weft('impute', ...READS, '--truth', 'test-data/cohort/truth.vcf.gz', ...args),
      )[1],
    );

  beforeAll(() => {
    cpSync(repoPath('test-data/cohort'), join(project, 'test-data/cohort'), { recursive: true });
    mkdirSync(prefix);
    run(project, 'npm', 'install', '--global', '--prefix', prefix, way === 'git' ? gitUrl : tarball);
  }, PATIENCE);

  test('it is a folder of its own, with the licences of what it bundles', () => {
    expect(lstatSync(installed).isDirectory()).toBe(true);
    expect(existsSync(join(installed, 'node_modules'))).toBe(false);
    expect(readFileSync(join(installed, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8')).toMatch(
      /^piscina .*\(MIT\)/m,
    );
  });

  test('it imputes on two threads', () => {
    expect(
      r2Of('-K', '4', '--generations', '1000', '--out', 'out.vcf.gz', '--report', 'report.html'),
    ).toBeGreaterThan(0.8);
    expect(readFileSync(join(project, 'report.html'), 'utf8')).toContain('<svg');
  });

  test('it runs the example plugin, installed on its own', () => {
    run(project, 'npm', 'install', '--global', '--prefix', prefix, plugin);
    expect(
      r2Of('--plugin', 'weft-plugin-neighbours', '--model', 'neighbours', '--out', 'near.vcf.gz'),
    ).toBeGreaterThan(0.45);
  });

  test('it runs the command of the guide to plugins, and that finds the planted site', () => {
    const blocks = blocksOf(readFileSync(repoPath('docs/plugins.md'), 'utf8'));
    const at = blocks.findIndex(({ file }) => file === 'associate.mjs');
    writeFileSync(join(project, 'associate.mjs'), blocks[at].text);
    run(project, 'bash', '-ec', `PATH="$1:$PATH"; ${blocks[at + 1].text}`, 'bash', join(prefix, 'bin'));
    const [, ...rows] = readFileSync(join(project, 'weight.tsv'), 'utf8').trim().split('\n');
    const [best] = rows.map((row) => row.split('\t').map(Number)).sort((a, b) => b[2] - a[2]);
    expect(best[3]).toBeLessThan(0.05);
  });

  test("it is a library: the guide's scripts run and type-check, and so does the example plugin", () => {
    writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
    // The package that was just installed, so that the git URL is built once only.
    run(project, 'npm', 'install', '--ignore-scripts', installed);
    for (const { file, text } of blocksOf(readFileSync(repoPath('docs/library.md'), 'utf8'))) {
      if (file) writeFileSync(join(project, file), text);
    }
    expect(run(project, process.execPath, 'dosages.mjs')).toMatch(/^(S\d+ chr1:\d+ [012]\.\d\d\n){40}$/);
    expect(run(project, process.execPath, 'run.mjs')).toMatch(/estimated, (0\.[89]|1\.0)\d+ measured/);

    cpSync(repoPath('examples/weft-plugin-neighbours'), join(project, 'plugin'), { recursive: true });
    run(join(project, 'plugin'), 'npm', 'test');
    const tsc = [
      repoPath('node_modules/typescript/bin/tsc'),
      '--noEmit',
      '--strict',
      '--checkJs',
      '--module',
      'nodenext',
    ];
    const nodeTypes = ['--lib', 'es2023', '--types', 'node', '--typeRoots', repoPath('node_modules/@types')];
    run(project, process.execPath, ...tsc, ...nodeTypes, 'dosages.mjs', 'run.mjs', 'plugin/index.js');
  });
});

describe('in a checkout', () => {
  const nx = (...args) => run(source, 'npx', 'nx', ...args);

  test('a change to one plugin affects that plugin and the CLI', () => {
    const changed = '--files=packages/plugins/magic/src/index.ts';
    const listed = nx('show', 'projects', '--affected', changed, '--with-target=test', '--json');
    expect(JSON.parse(/^\[.*\]$/m.exec(listed)[0]).sort()).toEqual(['cli', 'magic']);
  });

  test(
    'the generator makes plugins that pass their targets, one built in and one that is installed apart',
    () => {
      nx('generate', 'plugin', 'inner', '--builtIn');
      nx('generate', 'plugin', 'outer', '--kind=command', '--kernel');
      nx('run-many', '--targets=test,lint,typecheck', '--projects=inner,outer', '--parallel=2');
      const project = join(scratch, 'generated');
      mkdirSync(project);
      writeFileSync(join(project, 'package.json'), '{}');
      run(project, 'npm', 'install', pack(join(source, 'packages/plugins/outer')));
      const weft = (...args) => run(project, process.execPath, join(source, 'dist/weft.js'), ...args);
      const truth = repoPath('test-data/cohort/truth.vcf.gz');
      const flags = ['--plugin', 'weft-plugin-outer', '--model', 'inner', '--vcf', truth, '--out', 'out.tsv'];
      expect(weft('outer', ...flags)).toContain('Found the frequencies of 200 sites.');
    },
    PATIENCE,
  );
});
