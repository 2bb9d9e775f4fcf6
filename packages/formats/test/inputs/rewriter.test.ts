import { matchRecords, openGenotypes, ownSites } from '@weft/formats/genotypes';
import { readSiteList } from '@weft/formats/sites';
import { rewriteGenotypes } from '@weft/formats/vcf/rewriter';
import { expect, test } from 'vitest';
import { collect, fileWriter, fixture, fixtureText, readRecords, vcf, warn, warnings } from './helpers.ts';

const file = fileWriter();
const flag = { id: 'FX', description: 'Changed by "weft"' };
const body = (text) => text.split('\n').filter((line) => line && !line.startsWith('#'));

async function rewrite(path, options = {}, sites = undefined) {
  const source = await openGenotypes(path, { warn: warnings() });
  const match = sites
    ? await matchRecords(source, await readSiteList(file(sites), { warn }), warn)
    : await ownSites(source);
  const lines = await collect(rewriteGenotypes(match, { flag, genotypesAt: () => undefined, ...options }));
  return Buffer.concat(lines.map(({ text }) => text)).toString();
}

/** FORMAT and the cells of one record, after it is given these genotypes. */
async function edit(record, genotypes, options = {}, sites = undefined) {
  const samples = genotypes.map((_, i) => `s${i}`).join(' ');
  const text = await rewrite(
    file(vcf(samples, record)),
    { genotypesAt: () => Promise.resolve(genotypes), ...options },
    sites,
  );
  return body(text)[0].split('\t').slice(8).join(' ');
}

test('a VCF without changes gains only the declaration of the flag', async () => {
  const declaration = '##FORMAT=<ID=FX,Number=1,Type=Integer,Description="Changed by \\"weft\\"">\n';
  expect(await rewrite(fixture('calls.vcf'))).toBe(
    fixtureText('calls.vcf').replace('#CHROM', `${declaration}#CHROM`),
  );
});

test('a BCF gives the records of the VCF that it was made from', async () => {
  const text = await rewrite(fixture('calls.bcf'));
  expect(body(text)).toEqual(body(fixtureText('calls.vcf')));
  expect(text).not.toContain('IDX=');
});

test.each(['calls.bed', 'calls.ped', 'rabbit.csv'])(
  '%s becomes a VCF of the same genotypes',
  async (name) => {
    const text = await rewrite(fixture(name));
    const plain = (records) =>
      records.map((record) =>
        record
          .replace(/([01.])\/([01.])/g, (_, ...pair) => pair.slice(0, 2).sort().join('/'))
          .replaceAll('-', './.'),
      );
    expect(await readRecords(file(text))).toEqual(
      plain(await readRecords(fixture(name), { warn: warnings() })),
    );
    expect(text).toContain('##contig=<ID=2>');
  },
);

test('only the cell that changes is touched, and skipped records stay', async () => {
  const genotypesAt = (contig, site) => (contig === 0 && site === 1 ? [0, 2, -1, -1, 1] : undefined);
  const expected = fixtureText('calls.vcf')
    .replace('\tGT:PL\t', '\tGT:PL:FX\t')
    .replace('0/0:0,3,30', '0/1:0,3,30:1');
  expect(body(await rewrite(fixture('calls.vcf'), { genotypesAt }))).toEqual(body(expected));
});

test('a call keeps its ploidy, and its phase where that is still known', async () => {
  expect(await edit('1 5 A C GT:DP 0|1:7 0|0:7 0 ./. . 1|0', [2, 1, 2, 0, 2, 1])).toBe(
    'GT:DP:FX 1|1:7:1 0/1:7:1 1:.:1 0/0:.:1 1/1:.:1 1|0',
  );
  expect(await edit('1 5 A C GT . . .', [2, 2, 2], { ploidyAt: () => [1, 2, 0] })).toBe('GT:FX 1:1 1/1:1 .');
});

test('only missing and half calls are filled on request', async () => {
  expect(await edit('1 5 A C GT:DS 0/0:0.5 ./. 0/.', [2, 2, 1], { onlyMissing: true })).toBe(
    'GT:DS:FX 0/0:0.5 1/1:.:1 0/1:.:1',
  );
});

test('a record without GT gains it, and an earlier flag is reused', async () => {
  expect(await edit('1 5 A C AD 3,0 0,0', [0, -1])).toBe('GT:AD:FX 0/0:3,0:1 .:0,0');
  expect(await edit('1 5 A C GT:FX:DP 0/0:1:4 0/0:.:5', [-1, 1])).toBe('GT:FX:DP 0/0:1:4 0/1:1:5');
});

test("genotypes are written in the record's own alleles", async () => {
  expect(await edit('1 5 C A GT ./. ./.', [0, 2], {}, '1 5 A C\n')).toBe('GT:FX 1/1:1 0/0:1');
  expect(await edit('1 5 A G,C GT ./. 1/1', [1, 0], { onlyMissing: true }, '1 5 A C\n')).toBe(
    'GT:FX 0/2:1 1/1',
  );
  expect(await edit('1 5 A . GT ./. ./.', [0, 1], {}, '1 5 A C\n')).toBe('GT:FX 0/0:1 ./.');
});
