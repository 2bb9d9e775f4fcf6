import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DEFAULT_CALL_OPTIONS, DEFAULT_READ_FILTERS } from '@weft/reads';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';
import { CELL_FLAGS, FILTER_FLAGS } from '../src/flags/inputs.ts';
import { cohort } from './cohort.ts';

const scratch = scratchFolder();

/** The workspace packages whose code a call loads: V8 lists the scripts, and the bundler labels their parts. */
function packagesLoadedBy(args) {
  const folder = join(scratch, args.join('').replace(/\W/g, '').slice(0, 40));
  expect(weft(args, { env: { ...process.env, NODE_V8_COVERAGE: folder } }).status).toBe(0);
  const scripts = readdirSync(folder)
    .flatMap((file) => JSON.parse(readFileSync(join(folder, file), 'utf8')).result)
    .filter(({ url }) => url.startsWith('file:'))
    .map(({ url }) => readFileSync(fileURLToPath(url), 'utf8'));
  const labels = scripts.flatMap((script) => [...script.matchAll(/^\/\/ (?:packages|apps)\/([\w-]+)\//gm)]);
  return [...new Set(labels.map(([, name]) => name))].sort();
}

test.each([[['--help']], [['impute', '--help']], [['errors', '--help']], [['models']]])(
  'weft %s loads no model and no reader',
  (args) => expect(packagesLoadedBy(args)).toEqual(['cli', 'core', 'library']),
);

test('a command that reads files is seen to load the readers', () => {
  const truth = cohort('truth.vcf.gz');
  expect(packagesLoadedBy(['score', '--truth', truth, '--vcf', truth])).toContain('formats');
});

test("the help has the chosen model's flags, and only the inputs that it takes", () => {
  const [stitch, magic] = [[], ['--model=magic']].map((args) => weft(['help', 'impute', ...args]).stdout);
  expect(stitch).toMatch(/-K, --founder-count <N\|auto>/);
  expect(stitch).not.toMatch(/--design|--pedigree </);
  expect(magic).toMatch(/--design </);
  expect(magic).not.toMatch(/--founder-count|--panel </);
});

test('the help gives the true defaults of the readers', () => {
  const shown = Object.fromEntries(Object.entries(FILTER_FLAGS).map(([name, flag]) => [name, flag.default]));
  expect({ ...shown, seed: DEFAULT_READ_FILTERS.seed }).toEqual(DEFAULT_READ_FILTERS);
  const { genotypeError, depthQuality } = CELL_FLAGS;
  expect(genotypeError.summary).toContain(`at least ${DEFAULT_CALL_OPTIONS.genotypeError}`);
  expect(depthQuality.default).toBe(DEFAULT_CALL_OPTIONS.depthQuality);
});

test('--version is that of the package', () => {
  const { version } = JSON.parse(readFileSync(repoPath('package.json'), 'utf8'));
  expect(weft(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
});

test('--help fits a screen and has examples, and --help-all has every flag', () => {
  const [short, whole] = ['--help', '--help-all'].map((flag) => weft(['impute', flag]).stdout);
  expect(short.split('\n').length).toBeLessThanOrEqual(30);
  expect(short).toMatch(/Examples:\n {2}weft impute --bams[^]*--help-all/);
  expect(short).not.toContain('--window-sites');
  expect(whole).toContain('--window-sites');
});
