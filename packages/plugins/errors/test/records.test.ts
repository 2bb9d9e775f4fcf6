import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random, range } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';

const cwd = scratchFolder();
const SAMPLES = ['dad', 'mum', 'son', 'girl'];
writeFileSync(
  join(cwd, 'a.fam'),
  'F dad 0 0 1 -9\nF mum 0 0 2 -9\nF son dad mum 1 -9\nF girl dad mum 2 -9\n',
);

const table = (name) =>
  readFileSync(join(cwd, name), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));

/** A record is its contig, position, REF, ALT and a GT for each sample. */
function run(records, ...flags) {
  const header = `#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT ${SAMPLES.join(' ')}`;
  const lines = records.map(
    ([contig, at, ref, alt, ...calls]) => `${contig} ${at} . ${ref} ${alt} . . . GT ${calls.join(' ')}`,
  );
  writeFileSync(
    join(cwd, 'a.vcf'),
    ['##fileformat=VCFv4.2', header, ...lines, ''].join('\n').replaceAll(' ', '\t'),
  );
  const outputs = '--out e.tsv --mendel m.tsv --by-sample samples.tsv --by-site sites.tsv';
  const args = `errors --vcf a.vcf --pedigree a.fam --threads 1 --fits 1 --rounds 2 ${outputs}`.split(' ');
  const { status, stderr } = weft([...args, ...flags], { cwd });
  expect(status, stderr).toBe(0);
  return { stderr, rows: table('m.tsv') };
}

/** The children whose call no genotypes that the parents' calls allow can give. */
function bruteForce([contig, , , alt, ...calls]) {
  const all = range(0, alt.split(',').length + 1).map(String);
  const [dad, mum, ...children] = calls.map((call) =>
    call.split('/').map((one) => (one === '.' ? all : [one])),
  );
  return SAMPLES.slice(2).filter((name, i) => {
    const [first, last] = children[i];
    if (contig === 'X' && name === 'son') return !mum.flat().some((hers) => first.includes(hers));
    const fits = (a, b) => first.includes(a) && last.includes(b);
    return !dad.flat().some((his) => mum.flat().some((hers) => fits(his, hers) || fits(hers, his)));
  });
}

test('every record is checked, and the errors come in genome order from an unsorted file', () => {
  const random = new Random(1);
  const kinds = ['A G', 'A G', 'A G', 'AT A', 'A C,G,T', 'A <DEL>', 'A G,*'].map((kind) => kind.split(' '));
  const records = ['1', '2', 'X'].flatMap((contig) =>
    range(1, 151).map((i) => {
      const [ref, alt] = contig === '1' ? kinds[random.below(kinds.length)] : kinds[3 + (i % 2) * 2];
      const allele = () => (random.below(8) ? random.below(alt.split(',').length + 1) : '.');
      const calls = SAMPLES.map((_, sample) =>
        contig === 'X' && sample % 2 === 0 ? `${allele()}` : `${allele()}/${allele()}`,
      );
      return [contig, 10 * i, ref, alt, ...calls];
    }),
  );
  const expected = records.flatMap((record) =>
    bruteForce(record).map((name) => `${record[0]} ${record[1]} ${name}`),
  );
  const { rows, stderr } = run(random.shuffled(records), '--window-sites', '30');
  const isEarly = (a, b) => a.localeCompare(b, 'en', { numeric: true });
  const found = rows.map((row) => row.slice(0, 3).join(' '));
  expect(expected.length).toBeGreaterThan(100);
  expect(found.toSorted(isEarly)).toEqual(expected.toSorted(isEarly));
  const places = (all) => all.map((row) => row.replace(/ \w+$/, ''));
  expect(places(found)).toEqual(places(expected));
  expect(stderr).toContain(`Mendel errors: ${expected.length}.`);
  const son = table('samples.tsv').find(([name]) => name === 'son');
  expect(Number(son[4])).toBe(expected.filter((row) => row.endsWith('son')).length);
  const bySite = table('sites.tsv').flatMap((row) => Array(Number(row[5])).fill(`${row[0]} ${row[1]}`));
  expect(bySite).toEqual(places(expected));
});

test('a file without a SNP is checked within the region, allele by allele', () => {
  const records = [
    ['1', 5, 'AT', 'A', '0/0', '0/0', '1/1', '0/0'],
    ['1', 20, 'A', 'C,G,T', '1/2', '0/3', '1/2', '1/3'],
    ['1', 30, 'A', 'AT', '0/0', '0/1', '1', '0/0'],
  ];
  const { rows, stderr } = run(records, '--region', '1:10-99');
  expect(rows.map((row) => row.join(' '))).toEqual(['1 20 son dad mum 1/2 1/2 0/3 . . NA . A C,G,T']);
  expect(stderr).toContain('Mendel errors: 1.');
});

test('repeated records each count once', () => {
  const wrong = ['1', 5, 'A', 'G', '0/0', '0/0', '0/1', '0/0'];
  const right = ['1', 5, 'A', 'G', '0/0', '0/0', '0/0', '0/0'];
  const { rows } = run([wrong, wrong, right.with(1, 9), wrong.with(1, 9)]);
  expect(rows.map((row) => row[1])).toEqual(['5', '5', '9']);
});
