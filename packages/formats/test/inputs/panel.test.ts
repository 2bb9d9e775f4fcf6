import { gzipSync } from 'node:zlib';
import { matchRecords } from '@weft/formats/genotypes';
import { openPanel, panelSites, streamPanel } from '@weft/formats/panel';
import { readSiteList } from '@weft/formats/sites';
import { expect, test } from 'vitest';
import { collect, fileWriter, fixture, fixtureText, siteTexts, vcf, warn, warnings } from './helpers.ts';

const file = fileWriter();

/** Each window's haplotypes, a word for each site, with `?` for an unknown allele. */
async function windows(panel, match, spans = [{ from: 0, to: match.sites.contigs[0].positions.length }]) {
  const results = await collect(
    streamPanel(
      panel,
      match,
      spans.map((span) => ({ contig: 0, span })),
    ),
  );
  const site = new RegExp(`.{${panel.haplotypeSamples.length}}`, 'g');
  return results.map((result) => result.panel.alleles.join('').replaceAll('255', '?').match(site).join(' '));
}

async function read(given, noted = warn) {
  const panel = await openPanel(given, { warn: noted });
  return (await windows(panel, await panelSites(panel)))[0];
}

test.each(['panel.vcf', 'panel.hap'])(
  '%s keeps its indels, and gives overlapping windows in one pass',
  async (name) => {
    const panel = await openPanel(fixture(name), { warn });
    const match = await panelSites(panel);
    expect(panel.name).toBe('panel');
    expect(panel.haplotypeSamples).toEqual(['north1', 'north1', 'north2', 'north2', 'south1', 'south1']);
    expect(siteTexts(match.sites)).toEqual([
      '1:1200 A>G',
      '1:5300 C>T',
      '1:5300 C>CA',
      '1:9100 GA>G',
      '1:21000 G>T',
    ]);
    let passes = 0;
    const counting = {
      ...match,
      source: { ...match.source, records: () => (passes++, match.source.records()) },
    };
    expect(
      await windows(panel, counting, [
        { from: 0, to: 3 },
        { from: 2, to: 5 },
      ]),
    ).toEqual(['010011 100100 001000', '001000 010001 111000']);
    expect(passes).toBe(1);
  },
);

test.each(['panel.vcf', 'panel.hap'])('populations of %s can be chosen', async (name) => {
  const files = { haplotypes: fixture(name), samples: fixture('panel.sample') };
  expect(await read({ ...files, populations: ['SOU'] })).toBe('11 00 00 01 00');
  expect(await read({ ...files, populations: ['COLD'] })).toBe('0100 1001 0010 0100 1110');
  await expect(read({ ...files, populations: ['CEU'] })).rejects.toThrow('no population "CEU". It has "NOR"');
});

test('a panel is turned to the alleles of a site list, and is unknown where it lacks a site', async () => {
  const panel = await openPanel(fixture('panel.vcf'), { warn });
  const match = await matchRecords(
    panel.source,
    await readSiteList(file('1 1200 G A\n1 2000 A C\n1 5300 C T\n'), { warn }),
    warn,
  );
  expect(await windows(panel, match)).toEqual(['101100 ?????? 100100']);
});

test('a sites-only VCF and unphased calls say which they are', async () => {
  await expect(read(file(vcf('', '1 5 A C')))).rejects.toThrow('sites-only');
  await expect(openPanel(fixture('calls.vcf'), { warn })).rejects.toThrow('is unphased');
  await expect(openPanel(fixture('calls.bed'), { warn })).rejects.toThrow('is unphased');
  await expect(read(file(vcf('a', '1 5 A C DS 0.5')))).rejects.toThrow('no called genotypes');
  await expect(read(fixture('sites.txt'))).rejects.toThrow('is not a panel');
});

test('inbred, haploid and missing calls need no phase', async () => {
  expect(await read(file(vcf('a b c d', '1 5 A C GT 1/1 1 ./. .|0')))).toBe('1111???0');
});

test('a few unphased calls become unknown, but many are an error wherever they start', async () => {
  const records = (count, unphasedFrom) =>
    Array.from({ length: count }, (_, i) => `1 ${i + 1} A C GT ${i < unphasedFrom ? '0|1' : '0/1'}`);
  const noted = warnings();
  expect(await read(file(vcf('a', ...records(40, 39))), noted)).toMatch(/01 01 \?\?$/);
  expect(noted.messages).toEqual([expect.stringContaining('1 unphased call')]);
  await expect(read(file(vcf('a', ...records(1200, 1100))))).rejects.toThrow('is unphased');
});

const hap = (haplotypes, legend = 'id position a0 a1\nrs1 5 A C\nrs2 9 A C\n', others = {}) => ({
  haplotypes: file(haplotypes, 'a.hap', { 'a.legend.gz': gzipSync(legend), ...others }),
  contig: '1',
});

test('a legend that names no contig is taken to be of the one that the sites are on', async () => {
  const panel = await openPanel({ ...hap('0 1\n1 1\n'), contig: undefined }, { warn });
  const match = async (sites) => matchRecords(panel.source, await readSiteList(file(sites), { warn }), warn);
  expect(await windows(panel, await match('7 9 A C\n'))).toEqual(['11']);
  await expect(match('7 9 A C\n8 9 A C\n')).rejects.toThrow('--region');
});

test('a hap file may have unknown alleles and haploids', async () => {
  expect(await read(hap('0 ? 1 -\n1 0 0 -\n'))).toBe('0?11 1000');
});

test.each([
  [hap('0 1\n'), 'a.hap ends after 1 site'],
  [hap('0 1\n0 1\n0 1\n'), 'a.legend.gz ends after 2 sites'],
  [hap('0 1\n0\n'), 'line 2: there are 1 haplotype'],
  [hap('0 1\n0 2\n'), 'line 2: haplotype 2 is neither 0 nor 1'],
  [hap('0* 1*\n0* 1*\n'), 'is unphased'],
  [hap('0 1\n', 'rs1 5 A C\n'), 'starts with a header'],
  [hap('0 1\n0 1\n', undefined, { 'a.sample': fixtureText('panel.sample') }), 'has 3 samples, but'],
  [{ ...hap('0 1\n0 1\n'), contig: undefined }, 'do not say which contig'],
])('a bad hap file or legend is refused (%#)', async (files, message) => {
  await expect(read(files)).rejects.toThrow(message);
});
