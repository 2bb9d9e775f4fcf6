import { Random, range } from '@weft/core';
import { Cells, matchRecords, openGenotypes, ownSites, streamPieces } from '@weft/formats/genotypes';
import { openPanel, panelSites, streamPanel } from '@weft/formats/panel';
import { readSiteList } from '@weft/formats/sites';
import { rewriteGenotypes } from '@weft/formats/vcf/rewriter';
import { describe, expect, test } from 'vitest';
import { cellText, collect, fileWriter, siteTexts, vcf, warn, warnings } from './helpers.ts';

const file = fileWriter();
const open = (text, options = {}) => openGenotypes(file(text), { warn, ...options });
const own = async (text, options = {}) => ownSites(await open(text, options));
const list = (...rows) => readSiteList(file(`${rows.join('\n')}\n`), { warn });
const wholeContigs = ({ sites }) =>
  sites.contigs.map(({ positions }, contig) => ({ contig, span: { from: 0, to: positions.length } }));

/** Each site with its samples' cells. */
async function rows(match) {
  const cells = new Cells(match.source.samples.length, ['AD', 'PL']);
  const results = await collect(
    streamPieces(match, wholeContigs(match), cells, ({ span }) => {
      const texts = Array(span.to).fill('');
      const add = (site) => (texts[site] += match.source.samples.map((_, i) => cellText(cells, i)).join(' '));
      return { add, finish: () => texts };
    }),
  );
  const texts = results.sort((a, b) => a.piece - b.piece).flatMap(({ result }) => result);
  return siteTexts(match.sites).map((site, i) => `${site} ${texts[i] || 'none'}`);
}

describe('unseen, stray and padded alleles', () => {
  const CELLS = '0/0:AD=9,0 0/1:AD=5,4 1/1:AD=0,8';
  const spellings = [
    ['100 A <*>,G GT:AD 0/0:9,0,0 0/2:5,0,4 2/2:0,0,8'],
    ['100 A <NON_REF>,G,<X> GT:AD 0/0:9,0,0,0 0/2:5,0,4,0 2/2:0,0,8,0'],
    ['100 A *,G GT:AD 0/0:9,0,0 0/2:5,0,4 2/2:0,0,8'],
    ['100 A G,- GT:AD 0/0:9,0,0 0/1:5,4,0 1/1:0,8,0'],
    ['100 A T,G,<*> GT:AD 0/0:9,1,0,0 0/2:5,0,4,0 2/2:0,0,8,0'],
    ['100 A AT,G GT:AD 0/0:9,0,0 0/2:5,0,4 2/2:0,0,8'],
    ['100 ATC GTC GT:AD 0/0:9,0 0/1:5,4 1/1:0,8'],
    ['98 TCA TCG GT:AD 0/0:9,0 0/1:5,4 1/1:0,8'],
    ['99 CAT CT,CGT,CTT GT:AD 0/0:9,1,0,0 0/2:5,0,4,0 2/2:0,0,8,1'],
    ['100 A T GT:AD 0/0:9,0 0/0:5,0 0/0:0,1', '100 A G GT:AD 0/0:9,0 0/1:5,4 1/1:0,8'],
  ].map((records) => [vcf('a b c', ...records.map((record) => `1 ${record}`)), records[0]]);

  test.each(spellings)('one SNP, however it is written (%#)', async (text) => {
    const expected = [`1:100 A>G ${CELLS}`];
    expect(await rows(await own(text))).toEqual(expected);
    expect(await rows(await own(text, { region: '1:100-100' }))).toEqual(expected);
    expect(siteTexts(await readSiteList(file(text), { warn }))).toEqual(['1:100 A>G']);
    expect(await rows(await matchRecords(await open(text), await list('1 100 A G'), warn))).toEqual(expected);
  });

  test.each(spellings)('a copy gets the alleles of that SNP (%#)', async (text) => {
    const flag = { id: 'NEW', description: '' };
    const lines = await collect(rewriteGenotypes(await own(text), { flag, genotypesAt: () => [2, -1, -1] }));
    const [, position, , ref, alts, , , , , cell] = String(lines.at(-1).text).split('\t');
    const called = cell.split(':')[0].split('/');
    expect(called.map((i) => `${ref},${alts}`.split(',')[i][100 - position])).toEqual(['G', 'G']);
  });

  test('a third allele that is carried keeps the site out', async () => {
    const { sites } = await own(
      vcf(
        'a b',
        '1 1 A G,T GT:AD 0/1:9,9,0 0/2:9,0,9',
        '1 2 A G,T GT 0/1 0/2',
        '1 3 A G,T PL 90,0,90,90,90,90 90,90,90,0,90,90',
        '1 4 A G GT 0/1 0/0',
        '1 4 A T GT 0/0 0/1',
        '1 5 AT GC GT 0/1 0/0',
        '1 6 A G,T GT 0/1 0/0',
      ),
    );
    expect(siteTexts(sites)).toEqual(['1:6 A>G']);
    expect(sites.skipped.counts).toEqual({ 'multi-allelic': 5, 'not a SNP': 1 });
  });

  test.each([
    [1000, 0.1],
    [60, 1],
    [4, 30],
  ])('errors are told from a third allele in %i samples at %fx', async (samples, depth) => {
    const random = new Random(samples);
    const record = (position, third) => {
      const cells = range(0, samples).map((sample) => {
        const alleles = [sample % 2, sample % 4 === 0 && third ? 2 : 0];
        const reads = [0, 0, 0];
        for (let i = 0; i < 10 * depth; i++) {
          if (random.uniform() >= 0.1) continue;
          const allele = alleles[Number(random.uniform() < 0.5)];
          reads[random.uniform() < 0.01 ? (allele + 1 + Number(random.uniform() < 0.5)) % 3 : allele]++;
        }
        return String(reads);
      });
      return `1 ${position} A G,T AD ${cells.join(' ')}`;
    };
    const records = range(1, 201).map((position) => record(position, position > 100));
    const kept = siteTexts((await own(vcf(range(0, samples).join(' '), ...records))).sites);
    const isRight = (text) => text.endsWith('A>G') && parseInt(text.slice(2)) <= 100;
    expect(kept.filter(isRight).length).toBeGreaterThanOrEqual(98);
    expect(kept.filter((text) => !isRight(text)).length).toBeLessThanOrEqual(depth === 1 ? 25 : 3);
  });

  test('a merge without AD gives a sample the likelihoods of its unseen allele', async () => {
    const text = vcf('a b', '1 1 A <*>,G PL 0,9,90,.,.,. 80,80,80,9,9,0');
    expect(await rows(await own(text))).toEqual(['1:1 A>G -:PL=0,9,90 -:PL=80,9,0']);
  });

  test('SNPs that share a record each get all its reads and genotypes', async () => {
    const text = vcf(
      'a b',
      '1 10 ATC GTC,ATG GT:AD:PL 1/2:0,5,6:90,70,80,60,0,50 2/2:0,0,9:99,99,99,30,30,0',
    );
    expect(await rows(await own(text))).toEqual([
      '1:10 A>G 1/0:AD=6,5:PL=50,0,80 0/0:AD=9,0:PL=0,30,99',
      '1:12 C>G 0/1:AD=5,6:PL=70,0,50 1/1:AD=0,9:PL=99,30,0',
    ]);
  });

  test('a moved SNP does not make the file unsorted', async () => {
    const { sites } = await own(vcf('a', 'b 1 AAA AAG GT 0/1', 'b 2 A C GT 0/1', 'a 1 A C GT 0/1'));
    expect(siteTexts(sites)).toEqual(['b:2 A>C', 'b:3 A>G', 'a:1 A>C']);
  });

  test('a file without samples is judged by its AC', async () => {
    const text = vcf('', '1 1 A T,G', '1 2 A T,G', '1 3 A <*>,G').replace(
      'T,G\t.\t.\t.',
      'T,G\t.\t.\tAC=0,7',
    );
    expect(siteTexts(await readSiteList(file(text), { warn }))).toEqual(['1:1 A>G', '1:3 A>G']);
  });
});

describe('repeated records', () => {
  const records = [
    '1 5 A G GT:AD 0/1:4,4 ./.:0,0 0/0:1,0',
    '1 7 C T GT:AD 0/0:1,0 0/0:1,0 0/0:1,0',
    '1 5 G A GT:AD 0/0:1,0 0/0:3,0 ./.:.',
    '1 4 TA TG GT:AD ./.:. ./.:. 0/1:2,1',
  ];
  const expected = ['1:5 A>G 0/1:AD=4,4 1/1:AD=0,3 0/1:AD=2,1', '1:7 C>T 0/0:AD=1,0 0/0:AD=1,0 0/0:AD=1,0'];

  test('each sample has its better cell, in any order of rows and alleles', async () => {
    const match = await own(vcf('a b c', ...records));
    expect(await rows(match)).toEqual(expected);
    expect([match.log.counts, match.sites.skipped.total]).toEqual([{ repeated: 1 }, 0]);
    const source = await open(vcf('a b c', ...records.toReversed()));
    expect(await rows(await matchRecords(source, match.sites, warn))).toEqual(expected);
  });

  test('a multi-allelic record does not displace a plain one', async () => {
    const text = vcf('a b c', '1 5 A G,T GT 1/1 2/2 ./.', '1 5 A G GT ./. ./. 0/1');
    expect(await rows(await own(text))).toEqual(['1:5 A>G 1/1 ./. 0/1']);
  });

  test('a copy is changed in every one', async () => {
    const options = { flag: { id: 'NEW', description: '' }, onlyMissing: true, genotypesAt: () => [2, 2, 2] };
    const lines = await collect(rewriteGenotypes(await own(vcf('a b c', ...records)), options));
    expect(
      lines.slice(1).map(({ text }) =>
        String(text)
          .match(/\d\/\d/g)
          .join(' '),
      ),
    ).toEqual(['0/1 1/1 0/0', '0/0 0/0 0/0', '0/0 0/0 0/0', '1/1 1/1 0/1']);
  });
});

describe('panels', () => {
  async function haplotypes(text, noted = warn) {
    const panel = await openPanel(file(text), { warn: noted });
    const match = await panelSites(panel);
    const [{ panel: read }] = await collect(streamPanel(panel, match, wholeContigs(match)));
    const width = read.haplotypeSamples.length;
    return siteTexts(match.sites).map(
      (site, i) =>
        `${site} ${read.alleles
          .subarray(i * width, (i + 1) * width)
          .join('')
          .replaceAll('255', '?')}`,
    );
  }
  const sitesOf = async (text) => (await panelSites(await openPanel(file(text), { warn }))).sites;
  const withEnds = (text, ...ends) =>
    text.replace(/<DEL>\t.\t.\t./g, () => `<DEL>\t.\t.\tEND=${ends.shift()}`);

  test('each ALT is a site, which a haplotype with another does not carry', async () => {
    const text = vcf(
      'a b',
      '1 1 A G,*,T GT 1|3 2|0',
      '1 5 ATT A,AT,GTT GT 1|2 3|.',
      '1 9 C <CN0>,<INS:ME> GT 0|1 2|2',
      '1 20 A <DEL> GT 1|0 0|0',
      '1 20 A <DEL> GT 0|0 0|1',
    );
    expect(await haplotypes(withEnds(text, 100, 900))).toEqual([
      '1:1 A>G 1000',
      '1:1 A>T 0100',
      '1:5 ATT>A 100?',
      '1:5 AT>A 010?',
      '1:5 A>G 001?',
      '1:9 C><CN0> 0100',
      '1:9 C><INS:ME> 0011',
      '1:20 A><DEL> 1000',
      '1:20 A><DEL> 0001',
    ]);
  });

  test.each([
    [['1 1 A T,G GT:AD 1/2:0,5,6'], '0/1', '1/0'],
    [['1 1 A G GT:AD 0/1:0,6', '1 1 A T GT:AD 1/0:0,5'], '0/1', '1/0'],
  ])("a sample's two ALTs make it heterozygous on both rows (%#)", async (records, g, t) => {
    const sites = await sitesOf(vcf('p', '1 1 A G,T GT 1|2'));
    expect(await rows(await matchRecords(await open(vcf('a', ...records)), sites, warn))).toEqual([
      `1:1 A>G ${g}:AD=5,6`,
      `1:1 A>T ${t}:AD=6,5`,
    ]);
  });

  test('an indel or a deletion takes only its own record', async () => {
    const panel = vcf(
      'p',
      '1 1 AT A GT 0|1',
      '1 9 A <DEL> GT 0|1',
      '1 20 A <DEL> GT 0|1',
      '1 30 A <DEL> GT 0|1',
    );
    const sample = vcf(
      'a',
      '1 1 ATT A,AT GT:AD 1/2:0,3,4',
      '1 9 A G GT 1/1',
      ...[20, 30].map((at) => `1 ${at} A <DEL> GT 1/1`),
    );
    const sites = await sitesOf(withEnds(panel, 15, 25, 35));
    expect(await rows(await matchRecords(await open(withEnds(sample, 25, 9999)), sites, warn))).toEqual([
      '1:1 AT>A 0/1:AD=3,4',
      '1:9 A><DEL> none',
      '1:20 A><DEL> 1/1',
      '1:30 A><DEL> none',
    ]);
  });

  test('repeated records fill each other in, and where they differ the allele is unknown', async () => {
    const noted = warnings();
    const text = vcf('a b c', '1 1 A G GT .|. 0|1 1|1', '1 1 G A GT 0|1 .|. 0|1');
    expect(await haplotypes(text, noted)).toEqual(['1:1 A>G 10011?']);
    expect(noted.messages).toEqual([expect.stringContaining('contradict each other in 1 allele')]);
  });

  const lines = (cellOf, format = 'GT') =>
    vcf(
      range(0, 16).join(' '),
      ...range(1, 101).map(
        (at) =>
          `1 ${at} A G ${format} ${range(0, 16)
            .map((i) => cellOf(at, i))
            .join(' ')}`,
      ),
    );

  test('inbred lines need no phase, but outbred samples do, even with rare alleles', async () => {
    const noted = warnings();
    const inbred = lines((at, i) => (i === 0 && at % 10 === 1 ? '0/1' : (at + i) % 4 ? '0/0' : '1/1'));
    expect((await haplotypes(inbred, noted))[0]).toBe(`1:1 A>G ??000011${'00000011'.repeat(3)}`);
    expect(noted.messages).toEqual([expect.stringMatching(/10 unphased calls.*inbred/)]);
    const outbred = lines((at, i) => (at % 64 === i ? '0/1' : '0/0'));
    await expect(haplotypes(outbred)).rejects.toThrow('is unphased');
  });

  test('one phase set is fine, a few are warned of, and short blocks are refused', async () => {
    const inBlocks = (size) => lines((at) => `0|1:${Math.ceil(at / size)}`, 'GT:PS');
    expect(await haplotypes(inBlocks(100))).toHaveLength(100);
    const noted = warnings();
    await haplotypes(inBlocks(50), noted);
    expect(noted.messages).toEqual([expect.stringContaining('16 breaks')]);
    await expect(haplotypes(inBlocks(5))).rejects.toThrow('only in short blocks');
  });
});

describe("PLINK's numbers", () => {
  async function used(theirs, ours, noted = warnings()) {
    const source = await open(vcf('a', ...theirs.map((contig, i) => `${contig} ${i + 1} A G GT 0/1`)));
    const sites = await list(...ours.flatMap((contig) => theirs.map((_, i) => `${contig} ${i + 1} A G`)));
    const found = (await rows(await matchRecords(source, sites, noted))).filter((row) => row.endsWith('0/1'));
    return found.map((row) => row.split(/[: ]/)).map(([contig, at]) => `${theirs[at - 1]}=${contig}`);
  }

  test.each([
    ['1 25 23', '1 chrX', '1=1 25=chrX 23=chrX'],
    ['PAR1 X PAR2', 'X', 'PAR1=X X=X PAR2=X'],
    ['XY', 'chrX', 'XY=chrX'],
    ['XY X', 'X XY', 'X=X XY=XY'],
    ['1 23 24 25 26 29', '1 X Y MT', '1=1'],
    ['1 25 X', '1 X', '1=1 X=X'],
    ['1 23 25 26', '1 X MT 27', '1=1'],
    ['1 23 25', '1 25 X', '1=1 25=25'],
  ])('%s against %s', async (theirs, ours, expected) => {
    expect((await used(theirs.split(' '), ours.split(' '))).join(' ')).toBe(expected);
  });

  test.each([
    ['1 25 23', ['25', '23']],
    ['1 PAR1 X', ['PAR1', 'X']],
    ['25 23 29', []],
  ])('the region X of a set with %s', async (contigs, expected) => {
    const map = contigs.split(' ').map((contig, i) => `${contig} m${i} 0 100\n`);
    const ped = file('f a 0 0 2 -9 A G A G A G\n', 'set.ped', { 'set.map': map.join('') });
    const { sites } = await ownSites(await openGenotypes(ped, { warn, region: 'chrX:1-200' }));
    expect(sites.contigs.map(({ contig }) => contig)).toEqual(expected);
  });

  test('the pseudo-autosomal match is told', async () => {
    const noted = warnings();
    await used(['PAR1', 'X'], ['X'], noted);
    expect(noted.messages).toEqual([expect.stringMatching(/"PAR1" of .* pseudo-autosomal part of "X"/)]);
  });
});
