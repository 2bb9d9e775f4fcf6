import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { allelicDepths } from '@weft/reads';
import { scratchFolder, sharedPath } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { extract } from './helpers.ts';

const folder = scratchFolder();
const data = (name) => sharedPath('data/1000g-ceu-reads', name);
const bams = readdirSync(data('bam'))
  .filter((name) => name.endsWith('.bam'))
  .map((name) => data(`bam/${name}`));
const reference = data('ref20_rebuilt.fa.gz');
const rows = readFileSync(data('pos.txt'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => line.split('\t'));
const sites = {
  contig: '20',
  positions: Uint32Array.from(rows, (row) => Number(row[1])),
  ref: rows.map((row) => row[2]),
  alt: rows.map((row) => row[3]),
};
/** An empty REF_PATH folder keeps samtools from looking a reference up. */
const samtools = (...args) =>
  execFileSync('samtools', args, {
    encoding: 'latin1',
    maxBuffer: 2 ** 28,
    stdio: 'pipe',
    env: { ...process.env, REF_PATH: folder },
  });

test('allele counts equal those of samtools mpileup on real reads', async () => {
  const list = join(folder, 'positions.txt');
  writeFileSync(list, rows.map(([contig, position]) => `${contig}\t${position}\n`).join(''));
  // Without its own handling of overlaps, which rewrites qualities; the names say which bases share a molecule.
  const options =
    '-B -A -x -q 20 -Q 10 --ff 0x704 --output-QNAME --no-output-ins --no-output-ins --no-output-del --no-output-del --no-output-ends';
  const lines = samtools('mpileup', ...options.split(' '), '-l', list, ...bams)
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  const byPosition = new Map(lines.map((cells) => [Number(cells[1]), cells.slice(3)]));
  let [compared, shared, disputed] = [0, 0, 0];
  for (const [file, path] of bams.entries()) {
    const [{ fragments }] = await extract(path, [sites], { maxInsertSize: 2 ** 31 });
    const depths = allelicDepths(fragments, rows.length);
    const expected = rows.flatMap(([, position, ...alleles], site) => {
      const [, bases = '', , names = ''] = byPosition.get(Number(position))?.slice(4 * file) ?? [];
      const showing = alleles.map((allele) =>
        names.split(',').filter((_, i) => bases[i]?.toUpperCase() === allele),
      );
      const [ref, alt] = showing.map((own) => new Set(own));
      const both = [...ref].filter((name) => alt.has(name)).length;
      shared += showing.flat().length - ref.size - alt.size;
      compared += ref.size + alt.size;
      disputed += both;
      // Mates that disagree count for one allele or for none, by their qualities.
      return [ref.size, alt.size].map((size, allele) =>
        Math.max(size - both, Math.min(size, depths[2 * site + allele])),
      );
    });
    expect([...depths], path).toEqual(expected);
  }
  expect(compared).toBeGreaterThan(40_000);
  expect(shared).toBeGreaterThan(100);
  expect(disputed).toBeLessThan(compared / 1000);
});

test('a real CRAM, read with a partial bgzipped FASTA, gives the evidence of its BAM', async () => {
  const [cram, bam] = [data('NA06984.full-depth.cram'), join(folder, 'full.bam')];
  samtools('view', '-b', '-1', '-T', reference, '-o', bam, cram);
  const filters = { maxInsertSize: 350 };
  const [expected] = await extract(bam, [sites], filters);
  expect(expected.counts[0].observations).toBeGreaterThan(1000);
  const [found] = await extract(cram, [sites], filters, { reference });
  expect({ ...found, bases: found.bases() }).toEqual({ ...expected, bases: expected.bases() });
});

test('a CRAM without a reference or read names gives the fragments of its BAM', async () => {
  const cram = join(folder, 'bare.cram');
  samtools('view', '-O', 'cram,no_ref=1,lossy_names=1', '-o', cram, bams[0]);
  const [[found], [expected]] = [await extract(cram, [sites]), await extract(bams[0], [sites])];
  expect(expected.spelled[0].length).toBeGreaterThan(100);
  expect(found.spelled).toEqual(expected.spelled);
});
