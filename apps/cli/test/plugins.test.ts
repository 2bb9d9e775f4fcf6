import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@weft/testing/paths';
import { weft, WEFT } from '@weft/testing/weft';
import { expect, test } from 'vitest';
import { cohort, EXAMPLE, READS } from './cohort.ts';

const cwd = scratchFolder();
const at = (file) => join(cwd, file);
cpSync(EXAMPLE, at('node_modules/weft-plugin-neighbours'), { recursive: true });

let count = 0;

/** Writes the plugin 'acme', whose one model is 'even', with some of their members replaced by source text. */
function writePlugin({ model = '', plugin = '' }) {
  const path = `./plugin${count++}.mjs`;
  const source = `
    const even = {
      name: 'even', summary: 'Knows nothing', needs: { evidence: 'likelihoods' },
      fit: () => ({}),
      decode: (_, { sites }, { samples }) => ({
        probabilities: new Float32Array(3 * samples.length * sites.positions.length).fill(1 / 3),
      }),
      ${model}
    };
    export default { name: 'acme', contract: 1, models: [even], ${plugin} };`;
  writeFileSync(at(path), source);
  return path;
}

const imputeWith = (plugin, ...args) =>
  weft(['impute', '--plugin', plugin, '--model', 'even', ...READS, '-o', 'even.vcf.gz', ...args], { cwd });

test.each(['weft-plugin-neighbours', EXAMPLE, 'node_modules/weft-plugin-neighbours/index.js'])(
  'weft models lists the plugin given as %s',
  (specifier) => {
    expect(weft(['models', '--plugin', specifier], { cwd }).stdout).toMatch(
      /^neighbours +weft-plugin-neighbours /m,
    );
  },
);

test("a plugin's options are in the help, whether or not its model is chosen", () => {
  for (const choice of [[], ['--model', 'neighbours']]) {
    const { stdout } = weft(['--plugin', EXAMPLE, 'impute', ...choice, '--help']);
    expect(stdout).toMatch(
      /With --model neighbours:\n +--neighbours <N> +the samples to borrow from \(default: 6\)/,
    );
  }
});

test('a config file loads plugins and sets options, and the command line overrides it', () => {
  mkdirSync(at('settings'));
  const options = { neighbours: { neighbours: 3, stretch: 20 } };
  writeFileSync(
    at('settings/weft.json'),
    JSON.stringify({ plugins: ['../node_modules/weft-plugin-neighbours'], options }),
  );
  const args = [
    'impute',
    '--model',
    'neighbours',
    '--stretch',
    '40',
    ...READS,
    '--truth',
    cohort('truth.vcf.gz'),
  ];
  const env = { ...process.env, WEFT_CONFIG: 'settings/weft.json' };
  const { status, stderr } = weft([...args, '-o', 'near.vcf.gz', '--summary', 'near.json'], { cwd, env });
  expect(status, stderr).toBe(0);
  const { summary, score } = JSON.parse(readFileSync(at('near.json'), 'utf8'));
  expect(summary.options).toEqual({ neighbours: 3, stretch: 40 });
  expect(score.r2).toBeGreaterThan(0.45);
});

test.each([
  ['{"plugins": [}', 'is not JSON'],
  ['{"plugin": []}', 'has the key "plugin"'],
  ['{"plugins": "one"}', 'as a list'],
  ['{"options": {"founderCount": 8}}', 'by model or command'],
  ['{"options": {"stich": {}}}', "has options for 'stich'"],
  ['{"options": {"stitch": {"K": 8}}}', "unknown option 'K'"],
  ['{"options": {"stitch": {"founderCount": 0.5}}}', 'must be a whole number'],
])('the config file %s is refused by name', (text, message) => {
  writeFileSync(at('bad.json'), text);
  const { status, stderr } = weft(['impute', '--config', 'bad.json', ...READS, '-o', 'never.vcf.gz'], {
    cwd,
  });
  expect(stderr).toContain(message);
  expect(stderr).toContain('bad.json');
  expect(status).toBe(2);
});

test("a report's numbers do not replace a config file of the same name", () => {
  writeFileSync(at('run.json'), '{}');
  const args = ['impute', '--config', 'run.json', '--report', 'run.html', ...READS, '-o', 'never.vcf.gz'];
  expect(weft(args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('run.json') });
  expect(readFileSync(at('run.json'), 'utf8')).toBe('{}');
});

const COMMAND = `commands: [{ ...even, name: 'score', segments: true, output: 'segments', analyse() {}, summarise() {} }]`;

test.each([
  ['another contract', { plugin: 'contract: 2' }, [], 1, 'contract 2'],
  [
    "a built-in model's name",
    { plugin: "models: [even, { ...even, name: 'stitch' }]" },
    [],
    1,
    "'stitch' is taken",
  ],
  ["a built-in command's name", { plugin: COMMAND }, [], 1, "command named 'score'"],
  ["one of weft's flags", { model: "options: { seed: { type: 'integer', summary: 's' } }" }, [], 1, '--seed'],
  ['a bad value', { model: "options: { n: { type: 'integer', summary: 's' } }" }, ['--n', 'x'], 2, '--n'],
  [
    'an exception in a worker',
    { model: "decode() { throw new RangeError('off the end'); }" },
    [],
    1,
    'off the end',
  ],
  ['invalid posteriors', { model: 'decode: () => ({ probabilities: [] })' }, [], 1, 'invalid posteriors'],
])('%s is an error that names the plugin', (_, changes, args, code, message) => {
  const { status, stderr } = imputeWith(writePlugin(changes), ...args);
  expect(stderr).toContain(message);
  expect(stderr).toMatch(/^error: .*'acme'.*\n$/);
  expect([status, existsSync(at('even.vcf.gz'))]).toEqual([code, false]);
});

test.each(['./absent.mjs', 'weft-plugin-absent'])('the missing plugin %s is named', (specifier) => {
  expect(imputeWith(specifier)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${specifier} was not found`),
  });
});

test('SIGTERM stops even a plugin that never returns, and leaves no output', async () => {
  const stuck = writePlugin({
    model:
      "steps: {}, fit(_, { warn }) { warn('fitting'); return new Promise(() => setInterval(() => {}, 1000)); }",
  });
  const args = ['impute', '--plugin', stuck, '--model', 'even', ...READS, '-o', 'stopped.vcf.gz'];
  const run = spawn(process.execPath, [WEFT, ...args], { cwd });
  await once(run.stderr, 'data');
  run.kill('SIGTERM');
  expect(await once(run, 'exit')).toEqual([143, null]);
  expect(existsSync(at('stopped.vcf.gz'))).toBe(false);
});
