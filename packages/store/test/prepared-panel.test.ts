import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compactPanel, Random, range } from '@weft/core';
import { openPanel, panelSites, streamCompactPanel, streamPanel } from '@weft/formats/panel';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import {
  loadPanels,
  openPreparedPanel,
  piecesOf,
  preparedInPlace,
  writePreparedPanel,
} from '../src/index.ts';

const folder = scratchFolder();
const data = (name) => repoPath('test-data/copying', name);
const open = (path, region) =>
  openPanel(path, { region, warn() {}, prepared: openPreparedPanel(path, region) });

/** Each contig's sites and alleles. */
async function contentOf(panel) {
  const match = await panelSites(panel);
  const found = [];
  for await (const { piece, panel: own } of streamPanel(panel, match, piecesOf(match.sites, 1e6))) {
    const sites = match.sites.contigs[piece];
    found.push({
      sites: sites.slice(),
      lengths: range(0, sites.positions.length).map((site) => sites.lengthOf(site)),
      ...own,
      name: '',
    });
  }
  return found;
}

/** Plain records take the quick reader; with `format`, none does. */
function awkwardVcf(name, format = '') {
  const random = new Random(1);
  const kinds = [
    ['A', 'G'],
    ['A', 'G'],
    ['A', 'G'],
    ['AT', 'A'],
    ['A', 'C,T'],
    ['A', '<DEL>'],
  ];
  const lines = ['chr1', 'chr2'].flatMap((contig) =>
    range(1, contig === 'chr1' ? 9000 : 40).map((site) => {
      const [ref, alt] = kinds[random.below(kinds.length)];
      const allele = () => random.below(alt.includes(',') ? 3 : 2);
      const cells = range(0, 5).map(() =>
        random.uniform() < 0.01
          ? ['./.', '0/1', '1', '0/0', '.|1'][random.below(5)]
          : `${allele()}|${allele()}`,
      );
      return [
        contig,
        10 * site,
        `rs${site}`,
        ref,
        alt,
        '.',
        '.',
        alt === '<DEL>' ? `SVLEN=-${site}` : '.',
        `GT${format}`,
        ...cells,
      ].join('\t');
    }),
  );
  const header = [
    '##fileformat=VCFv4.2',
    `#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ta\tb\tc\td\te`,
  ];
  writeFileSync(join(folder, name), `${[...header, ...lines].join('\n')}\n`);
  return join(folder, name);
}

test('the quick reader of plain records gives what the general one does, as bytes and as blocks', async () => {
  const panel = await open(awkwardVcf('quick.vcf'));
  const expected = await contentOf(await open(awkwardVcf('general.vcf', ':DP')));
  expect(await contentOf(panel)).toEqual(expected);
  const match = await panelSites(panel);
  for await (const { piece, result } of streamCompactPanel(panel, match, piecesOf(match.sites, 1e6)))
    expect(Buffer.compare(result, new Uint8Array(compactPanel(expected[piece]).data.buffer))).toBe(0);
});

test('a prepared panel holds all that its VCF does, whole and by region, and is read in place from any site', async () => {
  const [vcf, path] = [awkwardVcf('source.vcf'), join(folder, 'source.weft')];
  const source = await open(vcf);
  await writePreparedPanel(path, source, await panelSites(source), undefined, async () => {});
  for (const region of [undefined, 'chr1:60000-80000', '2'])
    expect(await contentOf(await open(path, region))).toEqual(await contentOf(await open(vcf, region)));

  const part = await open(path, 'chr1:75005-80000');
  const { sites } = await panelSites(part);
  const stored = preparedInPlace(part, sites);
  const [{ firstSite }] = stored.places;
  expect(firstSite).toBeGreaterThan(stored.chunkSites);
  const from = 32 - (firstSite % 32);
  const [loaded] = loadPanels([stored], { contig: 0, span: { from, to: from + 64 } }).compactPanels;
  const [expected] = await contentOf(part);
  expect([...loaded.data]).toEqual([
    ...compactPanel({ ...expected, alleles: expected.alleles.subarray(10 * from, 10 * (from + 64)) }).data,
  ]);
  expect(preparedInPlace(part, { contigs: [sites.contigs[0].select([0, 2])] })).toBeUndefined();
});

test('the files of format version 1 open', async () => {
  const prepared = await open(data('panel-v1.weft'));
  expect(await contentOf(prepared)).toEqual(
    await contentOf(await open(data('panel.vcf.gz'), 'chr1:1-100000')),
  );
  const { positions, centimorgans } = prepared.source.map.contigs.get('chr1');
  expect([...positions]).toEqual([500, 50_000, 60_000, 100_000]);
  expect(centimorgans[3]).toBeCloseTo(0.1, 9);

  const [expected] = await contentOf(await open(data('panel.vcf.gz'), 'chr1:1-20000'));
  const stored = { ...expected, path: data('compact-v1.panel'), chunkSites: 8192, isCompact: true };
  const [loaded] = loadPanels([stored], { contig: 0, span: { from: 0, to: 40 } }).compactPanels;
  expect([...loaded.data]).toEqual([...compactPanel(expected).data]);
});
