import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { scratchFolder, sharedPath } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';

const out = join(scratchFolder(), 'out.vcf.gz');
const data = (file) => sharedPath('data/1000g-ceu-reads', file);

/** What a program prints, which must be without a warning. */
function quietly(program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 26 });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout.trimEnd().split('\n');
}

test('real reads of the 1000 Genomes Project are imputed, and bcftools and tabix read the result', () => {
  const inputs = ['--bams', data('bamlist.txt'), '--sites', data('pos.txt')];
  const { status, stderr } = weft(['impute', ...inputs, '-K', '4', '--generations', '2000', '--out', out]);
  expect(status, stderr).toBe(0);

  const score = quietly(process.execPath, sharedPath('bench/score.mjs'), data('truth.vcf.gz'), out);
  // Seeds give 0.839 to 0.844. Without cross-fitting, or without the averaging of starts, it is 0.82.
  expect(JSON.parse(score.join('')).r2).toBeGreaterThanOrEqual(0.83);
  expect(quietly('bcftools', 'view', '--no-header', out)).toHaveLength(1003);
  expect(quietly('tabix', out, ...quietly('tabix', '--list-chroms', out))).toHaveLength(1003);
});
