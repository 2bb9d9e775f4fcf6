import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Cells, openGenotypes, ownSites } from '@weft/formats/genotypes';
import { placeSites, readGeneticMap } from '@weft/formats/map';
import { openPanel, panelSites, streamPanel } from '@weft/formats/panel';
import { readPedigree } from '@weft/formats/pedigree';
import { readSiteList } from '@weft/formats/sites';
import { rewriteGenotypes } from '@weft/formats/vcf/rewriter';
import { repoPath, scratchFolder, sharedPath } from '@weft/testing/paths';
import { beforeAll, describe, expect, test } from 'vitest';
import { collect, fixture, readRecords, recordTexts, siteTexts, warn, warnings } from './helpers.ts';

const folder = scratchFolder();
const scratch = (name) => join(folder, name);
const run = (program, ...args) =>
  execFileSync(program, args, { maxBuffer: 2 ** 28, stdio: 'pipe', cwd: folder }).toString();
const lines = (text) => text.split('\n').filter(Boolean);
const query = (format, path, ...more) => lines(run('bcftools', 'query', '-f', `${format}\n`, ...more, path));

async function rewrite(path, name, genotypesAt = () => undefined) {
  const match = await ownSites(await openGenotypes(path, { warn }));
  const written = await collect(
    rewriteGenotypes(match, { flag: { id: 'FX', description: 'Changed' }, genotypesAt }),
  );
  writeFileSync(scratch(name), Buffer.concat(written.map(({ text }) => text)));
  return scratch(name);
}

describe('the valid VCFs of the specification', () => {
  const root = sharedPath('data/hts-specs/vcf');
  const names = readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.vcf'));

  test('are all there', () => expect(names.length).toBeGreaterThanOrEqual(50));

  test.each(names)('%s is read, and copied as it is', async (name) => {
    const path = join(root, name);
    const body = (file) => lines(readFileSync(file, 'utf8')).filter((line) => !line.startsWith('#'));
    const expected = body(path).map((line) => {
      const [contig, position, , ref, alt, , , , format = '', ...cells] = line.split('\t');
      const calls = cells.map((cell) => {
        const call = format.startsWith('GT') ? cell.split(':')[0] : '-';
        return call.split(/[/|]/).length > 2 ? './.' : call.replace(alt === '.' ? /[1-9]/g : /[2-9]/g, 'x');
      });
      return [`${contig}:${position} ${ref}>${alt === '.' ? '' : alt.toUpperCase()}`, ...calls].join(' ');
    });
    const source = await openGenotypes(path, { warn });
    const records = await recordTexts(source);
    expect(records.map((text) => text.replace(/:(AD|PL)=\S+/g, ''))).toEqual(expected);
    const sites = await readSiteList(path, { warn });
    expect(sites.count + sites.skipped.total).toBe(expected.length);
    expect(body(await rewrite(path, 'copy.vcf'))).toEqual(body(path));
  });
});

describe('against bcftools, on real GBS data', () => {
  const vcf = sharedPath('data/manuka-fullsib/Manuka_chr11.vcf');
  beforeAll(() => {
    // Its header lacks lines that a BCF needs.
    const missing = [
      '##contig=<ID=11>',
      ...['NS', 'DP', 'AF'].map((id) => `##INFO=<ID=${id},Number=1,Type=Float,Description="">`),
    ];
    writeFileSync(
      scratch('gbs.vcf'),
      readFileSync(vcf, 'utf8').replace('#CHROM', `${missing.join('\n')}\n#CHROM`),
    );
    run('bcftools', 'view', '-Ob', '-o', 'gbs.bcf', 'gbs.vcf');
  });

  test('GT, AD and PL are the same from the VCF and the BCF', async () => {
    const expected = query('%CHROM:%POS %REF>%ALT[ %GT:AD=%AD:PL=%PL]', 'gbs.bcf').map((line) =>
      line.replace(/:(AD|PL)=\./g, ''),
    );
    expect(expected).toHaveLength(680);
    expect(await readRecords(vcf)).toEqual(expected);
    expect(await readRecords(scratch('gbs.bcf'))).toEqual(expected);
  });

  test('a rewritten BCF differs only in the cells that were changed', async () => {
    const genotypesAt = (_, site) => (site === 0 ? [2] : undefined);
    const copy = await rewrite(scratch('gbs.bcf'), 'rewritten.vcf', genotypesAt);
    const [before, after] = [
      lines(run('bcftools', 'view', '-H', 'gbs.bcf')),
      lines(run('bcftools', 'view', '-H', copy)),
    ];
    expect(after.slice(1)).toEqual(before.slice(1));
    expect(query('[%GT:%AD:%FX ]', copy, '-s', 'P1_S1,P1_S2')[0]).toBe('1/1:5,0:1 0/0:3,0:. ');
  });
});

describe('on HapMap trios', () => {
  const all = sharedPath('data/hapmap-trios/ceu.chr20.vcf.gz');
  const CALLS = '%CHROM:%POS %REF>%ALT[ %GT]';
  beforeAll(() => {
    run('bcftools', 'view', '-t', '20:1-1500000', '-Oz', '-o', 'trios.vcf.gz', all);
    run(
      'plink1.9',
      '--vcf',
      'trios.vcf.gz',
      '--double-id',
      '--keep-allele-order',
      '--make-bed',
      '--memory',
      '256',
      '--out',
      'binary',
    );
    run('plink1.9', '--bfile', 'binary', '--recode', '--memory', '256', '--out', 'text');
  });

  test("PLINK's bed holds the VCF's genotypes, and is rewritten as them", async () => {
    const expected = query(CALLS, 'trios.vcf.gz');
    expect(expected.length).toBeGreaterThan(1000);
    expect(await readRecords(scratch('binary.bed'))).toEqual(expected);
    expect(query(CALLS, await rewrite(scratch('binary.bed'), 'from-bed.vcf'))).toEqual(expected);
  });

  test("PLINK's ped holds the same bases", async () => {
    const bases = (path) =>
      query('%POS[ %TGT]', path).map((line) =>
        line.replace(/(\w)\/(\w)/g, (_, a, b) => [a, b].sort().join('')),
      );
    expect(bases(await rewrite(scratch('text.ped'), 'from-ped.vcf'))).toEqual(bases('trios.vcf.gz'));
  });

  test('centimorgans equal those of plink --cm-map', async () => {
    const map = await readGeneticMap(sharedPath('data/hapmap-trios/chr20.b37.gmap.gz'));
    const { positions, centimorgans } = map.contigs.get('20');
    // Every 50th point, so that most sites lie between two.
    const points = [...positions.keys()]
      .filter((i) => i % 50 === 0)
      .map((i) => `${positions[i]} 0 ${centimorgans[i]}\n`);
    writeFileSync(scratch('sparse.map'), `position COMBINED_rate(cM/Mb) Genetic_Map(cM)\n${points.join('')}`);
    run(
      'plink1.9',
      '--bfile',
      'binary',
      '--cm-map',
      'sparse.map',
      '20',
      '--make-just-bim',
      '--memory',
      '256',
      '--out',
      'placed',
    );
    const expected = lines(readFileSync(scratch('placed.bim'), 'utf8')).map((line) =>
      expect.closeTo(Number(line.split('\t')[2]), 5),
    );
    const sites = await readSiteList(scratch('binary.bim'), { warn });
    expect([...placeSites(await readGeneticMap(scratch('sparse.map')), sites, warn)(0)]).toEqual(expected);
  });

  test('the pedigree has 30 genotyped trios', async () => {
    const { samples } = await openGenotypes(all, { warn });
    const pedigree = await readPedigree(sharedPath('data/hapmap-trios/ceu.ped'), samples, warn);
    expect(
      pedigree.filter(({ father, mother }) => pedigree[father]?.sample >= 0 && pedigree[mother]?.sample >= 0),
    ).toHaveLength(30);
  });
});

describe('regions through an index', () => {
  const REGIONS = ['2:300000-400000', '1:1-20000', '2:16385-16400', '3:1000000', '2', '3:9000000-9000001'];
  beforeAll(() => {
    const header = [
      '##fileformat=VCFv4.2',
      ...[1, 2, 3].map((contig) => `##contig=<ID=${contig}>`),
      '#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO',
    ];
    const records = [1, 2, 3].flatMap((contig) =>
      Array.from({ length: 9000 }, (_, i) => `${contig}\t${128 * i + 1}\t.\tA\tC\t.\t.\t.`),
    );
    writeFileSync(scratch('long.vcf'), `${[...header, ...records].join('\n')}\n`);
    for (const [name, type, index] of [
      ['tbi.vcf.gz', 'z', '-t'],
      ['csi.vcf.gz', 'z', '-c'],
      ['csi.bcf', 'b', '-c'],
    ]) {
      run('bcftools', 'view', `-O${type}`, '-o', name, 'long.vcf');
      run('bcftools', 'index', index, name);
    }
  });
  const expected = (region) =>
    query('%CHROM:%POS %REF>%ALT', 'tbi.vcf.gz', '-r', /:\d+$/.test(region) ? `${region}-` : region);
  const read = async (name, region, noted = warn) =>
    siteTexts(await readSiteList(scratch(name), { region, warn: noted }));

  test.each(['tbi.vcf.gz', 'csi.vcf.gz', 'csi.bcf'])('%s gives what bcftools does', async (name) => {
    for (const region of REGIONS) expect(await read(name, `chr${region}`)).toEqual(expected(region));
  });

  test('what lies before the region is not read', async () => {
    const bytes = readFileSync(scratch('tbi.vcf.gz'));
    const hole = Math.floor(0.7 * bytes.length);
    writeFileSync(scratch('holed.vcf.gz'), bytes.fill(0, hole, hole + 8));
    copyFileSync(scratch('tbi.vcf.gz.tbi'), scratch('holed.vcf.gz.tbi'));
    expect(await read('holed.vcf.gz', '3:1000000')).toEqual(expected('3:1000000'));
    await expect(read('holed.vcf.gz', undefined)).rejects.toThrow('damaged');
  });

  test("another file's index, or an old one, is warned of and not used", async () => {
    const noted = warnings();
    copyFileSync(scratch('csi.bcf'), scratch('other.bcf'));
    copyFileSync(scratch('csi.vcf.gz.csi'), scratch('other.bcf.csi'));
    expect(await read('other.bcf', REGIONS[0], noted)).toEqual(expected(REGIONS[0]));
    utimesSync(scratch('other.bcf.csi'), 1, 1);
    expect(await read('other.bcf', REGIONS[0], noted)).toEqual(expected(REGIONS[0]));
    expect(noted.messages).toEqual([
      expect.stringContaining('is not the index of'),
      expect.stringContaining('is older than'),
    ]);
  });
});

test('a real panel is the same as VCF, as BCF and as the hap and legend of bcftools', async () => {
  run(
    'bcftools',
    'view',
    '-r',
    '20:1000000-1050000',
    '-Ob',
    '-o',
    'panel.bcf',
    sharedPath('data/1000g-eur-chr20/haplotypes.vcf.gz'),
  );
  run('bcftools', 'convert', '--haplegendsample', 'panel', 'panel.bcf');
  const expected = query('[%GT]', 'panel.bcf').join('').replaceAll('|', '');
  expect(expected.length).toBeGreaterThan(100_000);
  for (const path of [
    sharedPath('data/1000g-eur-chr20/haplotypes.vcf.gz'),
    scratch('panel.bcf'),
    scratch('panel.hap.gz'),
  ]) {
    const panel = await openPanel(path, { region: '20:1000000-1050000', warn: warnings() });
    const match = await panelSites(panel);
    const [whole] = await collect(
      streamPanel(panel, match, [{ contig: 0, span: { from: 0, to: match.sites.count } }]),
    );
    expect(whole.panel.haplotypeSamples[2]).toBe('HG00097');
    expect(whole.panel.alleles.join('') === expected).toBe(true);
  }
});

test('a BCF may come through a pipe', () => {
  const script = `import('@weft/formats/sites').then(async (m) => console.log((await m.readSiteList('-', {})).count))`;
  const options = { input: readFileSync(fixture('calls.bcf')), cwd: repoPath() };
  expect(
    execFileSync(process.execPath, ['--import', 'tsx', '-e', script], options).toString().trim(),
  ).toMatch(/4/);
});

test.each(['bgen-1.1', 'bgen-1.2', 'bgen-1.3'])(
  "plink2's %s has the dosages of the VCF that it was made from",
  async (version) => {
    const truth = repoPath('test-data/cohort/truth.vcf.gz');
    run('plink2', '--vcf', truth, '--export', version, 'ref-first', '--out', version);
    const source = await openGenotypes(scratch(`${version}.bgen`), { warn });
    expect(source.samples).toEqual(lines(run('bcftools', 'query', '-l', truth)));
    const cells = new Cells(source.samples.length, ['GP']);
    const read = (await collect(source.records())).flat().map((record) => {
      record.decode(cells, { ref: 0, alt: 1 });
      const dosages = source.samples.map(
        (_, i) => cells.probabilities[3 * i + 1] + 2 * cells.probabilities[3 * i + 2],
      );
      return [record.position, ...record.alleles, ...dosages].join(' ');
    });
    const expected = query('%POS %REF %ALT[ %GT]', truth).map((line) =>
      line.replace(/(\d)\|(\d)/g, (_, a, b) => +a + +b),
    );
    expect(read).toEqual(expected);
  },
);
