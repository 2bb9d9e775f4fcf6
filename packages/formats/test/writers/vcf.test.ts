import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { argmax, range, sum } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { describe, expect, test } from 'vitest';
import { formatOf } from '../../src/output/index.ts';
import { encodeFounders, encodePileup, headerText } from '../../src/vcf/writer/index.ts';
import { randomWindow, sitesAt, writeGenotypes } from './cohort.ts';

const folder = scratchFolder();
const path = join(folder, 'out.vcf.gz');
const rowsOf = (bytes) =>
  gunzipSync(bytes)
    .toString()
    .split('\n')
    .filter((line) => /^[^#]/.test(line))
    .map((line) => line.split('\t'));

/** The one record of samples with these probabilities. */
function record(genotypes, { ploidy = genotypes.map(() => 2), encoding, more, ...rest } = {}) {
  const posteriors = { probabilities: Float32Array.from(genotypes.flat()), ...more };
  writeGenotypes(path, [{ sites: sitesAt('chr1', [7]), posteriors, ploidy, ...rest }], encoding);
  return rowsOf(readFileSync(path))[0];
}

describe('records', () => {
  test('ERC counts REF and EAC counts ALT', () => {
    const weights = { ref: Float64Array.of(3), alt: Float64Array.of(1) };
    expect(
      record(
        [
          [1, 0, 0],
          [0, 1, 0],
        ],
        { weights },
      ).join(' '),
    ).toBe(
      'chr1 7 . A G . PASS EAF=0.25;INFO_SCORE=1;HWE=1;ERC=3;EAC=1;PAF=0.25 GT:GP:DS 0/0:1,0,0:0 0/1:0,1,0:1',
    );
  });

  test('GT is called at 0.9, or where the user says', () => {
    const genotypes = [
      [0, 0.1, 0.9],
      [0.899, 0.101, 0],
    ];
    expect(record(genotypes).slice(9)).toEqual(['1/1:0,0.1,0.9:1.9', './.:0.899,0.101,0:0.101']);
    expect(record(genotypes, { encoding: { callThreshold: 0.899 } })[10]).toMatch(/^0\/0/);
    expect(record(genotypes, { encoding: { callThreshold: 0.95 } })[9]).toMatch(/^\.\/\./);
  });

  test('phased GT is never missing unless a threshold is given', () => {
    const genotypes = [
      [0, 1, 0],
      [0.4, 0.6, 0],
      [0, 0, 1],
    ];
    const calls = (encoding) =>
      record(genotypes, { more: { phase: Uint8Array.of(1, 0, 1) }, encoding })
        .slice(9)
        .map((cell) => cell.slice(0, 3));
    expect(calls({ phased: true })).toEqual(['1|0', '0|1', '1|1']);
    expect(calls({ phased: true, callThreshold: 0.9 })).toEqual(['1|0', './.', '1|1']);
    expect(calls({})).toEqual(['0/1', './.', '1/1']);
  });

  test('haploids have one allele, and absent samples none', () => {
    const genotypes = [
      [0.05, 0, 0.95],
      [0.5, 0, 0.5],
      [1, 0, 0],
    ];
    expect(record(genotypes, { ploidy: [1, 1, 0] }).slice(9)).toEqual([
      '1:0.05,0.95:0.95',
      '.:0.5,0.5:0.5',
      '.',
    ]);
  });

  test('HD sums to the copies that a sample has', () => {
    const more = { founderDosages: new Float32Array(3).fill(2 / 3) };
    expect(record([[1, 0, 0]], { more, founderCount: 3 }).slice(8)).toEqual([
      'GT:GP:DS:HD',
      '0/0:1,0,0:0:0.667,0.666,0.667',
    ]);
    expect(() => record([[1, 0, 0]], { founderCount: 3 })).toThrow(/did not give 3 founder dosages/);
  });

  test('GP sums to 1 and is near the posterior, and DS and GT agree with it', () => {
    const window = randomWindow('chr1', range(1, 702), Array(50).fill(2));
    const rows = rowsOf(readFileSync(writeGenotypes(path, [window])));
    const faults = rows.flatMap((row, site) =>
      row.slice(9).filter((cell, sample) => {
        const [gt, gp, ds] = cell.split(':');
        const p = gp.split(',').map((text) => Math.round(1000 * Number(text)));
        const exact = window.posteriors.probabilities.subarray(3 * (sample * 701 + site));
        return (
          sum(p) !== 1000 ||
          p.some((value, genotype) => value < 0 || Math.abs(value - 1000 * exact[genotype]) > 1.04) ||
          Math.round(1000 * Number(ds)) !== p[1] + 2 * p[2] ||
          gt !== (Math.max(...p) < 900 ? './.' : ['0/0', '0/1', '1/1'][argmax(p)])
        );
      }),
    );
    expect(rows).toHaveLength(701);
    expect(faults).toEqual([]);
  });

  test('a pile-up has GT, AD and PL', () => {
    const pileup = {
      sites: sitesAt('chr1', [5, 7]),
      depths: Uint16Array.of(0, 0, 12, 0, 0, 0, 0, 0, 0, 0, 1, 2),
      likelihoods: Float32Array.of(1, 1, 1, 1, 0.001, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0.001, 1, 0.1),
      ploidy: Uint8Array.of(2, 2, 1),
    };
    const [row, ...others] = rowsOf(encodePileup(pileup, { from: 1, to: 2 }).bytes);
    expect(row.slice(8)).toEqual(['GT:AD:PL', '0/0:12,0:0,30,255', './.:0,0:0,0,0', '1:1,2:20,0']);
    expect(others).toEqual([]);
  });

  test('founders are haploid, and keep their probabilities', () => {
    const [row] = rowsOf(encodeFounders(sitesAt('chr1', [5]), Float32Array.of(0.02, 0.7)).bytes);
    expect(row.slice(8)).toEqual(['GT:DS', '0:0.02', '1:0.7']);
  });
});

describe('the header', () => {
  const header = (changes) => headerText({ samples: ['a'], contigs: [], fields: [], ...changes });

  test('keeps a path on its own line', () => {
    expect(header({ meta: { command: 'a\n##contig=<ID=x>', path: '<b>' } })).toContain(
      '##command=a%0A##contig=<ID=x>\n##path=%3Cb>\n',
    );
  });

  test.each([
    [{ samples: ['a\tb'] }, /"a\\tb": it has a tab/],
    [{ samples: ['a', 'a'] }, /two samples/],
    [{ samples: [''] }, /blank/],
    [{ contigs: [{ name: 'a,length=3' }] }, /contig name "a,length=3"/],
  ])('refuses %j', (changes, message) => {
    expect(() => header(changes)).toThrow(message);
  });
});

describe('the joiner', () => {
  const one = (contig, position) => randomWindow(contig, [position], [2]);

  test('writes plain text to a name that ends in .vcf', () => {
    const plain = writeGenotypes(join(folder, 'plain.vcf'), [one('a', 1), one('b', 1)]);
    const compressed = writeGenotypes(path, [one('a', 1), one('b', 1)]);
    expect(readFileSync(plain, 'utf8')).toBe(gunzipSync(readFileSync(compressed)).toString());
    expect(existsSync(`${plain}.tbi`)).toBe(false);
  });

  test('removes an older index of another kind', () => {
    writeFileSync(`${path}.csi`, 'old');
    writeGenotypes(path, [one('a', 1)]);
    expect([existsSync(`${path}.csi`), existsSync(`${path}.tbi`)]).toEqual([false, true]);
  });

  test.each([[[one('a', 9), one('a', 1)]], [[one('a', 1), one('b', 1), one('a', 1)]]])(
    'refuses records out of order',
    (windows) => {
      const refused = join(folder, 'refused.vcf.gz');
      expect(() => writeGenotypes(refused, windows)).toThrow(/a:1 is out of order/);
      expect(existsSync(refused)).toBe(false);
    },
  );

  test('is chosen by the name', () => {
    expect(['a.BGEN', 'a.vcf.gz', '-'].map(formatOf)).toEqual(['bgen', 'vcf', 'vcf']);
  });
});
