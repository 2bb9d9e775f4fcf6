// Makes the same reads as a BAM and as several kinds of CRAM. It needs samtools and bgzip.
// Usage, in this folder: npx tsx make.ts
import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { Random } from '@weft/core';
import { bamData, bgzf, makeRead, randomReads } from '@weft/testing/alignments';

const random = new Random(1);
const names = ['chr1', 'HLA:01', 'chr3'];
const genome = [70_000, 1_000, 3_000].map((length) =>
  Array.from({ length }, () => 'ACGT'[random.below(4)]).join(''),
);
const contigs = [
  ...names.map((name, i) => ({ name, length: genome[i].length })),
  { name: 'unread', length: 4 },
];
const lines = ['@HD\tVN:1.6\tSO:coordinate', '@RG\tID:a\tSM:ann', '@RG\tID:b\tSM:ben', '@RG\tID:c\tSM:ann'];
const unplaced = makeRead({
  name: 'lost',
  flags: 4,
  contig: -1,
  start: -1,
  cigar: '',
  mappingQuality: 0,
  bases: 'ACGT',
});
const reads = [...randomReads(random, genome, 600), unplaced];

const sequences = [...genome, 'ACGT'].map(
  (bases, i) => `>${contigs[i].name}\n${bases.match(/.{1,60}/g)?.join('\n')}\n`,
);
writeFileSync('reference.fa', sequences.join(''));
// Small blocks, so that records straddle them and the indexes have something to skip.
writeFileSync('reads.bam', bgzf(bamData({ contigs, lines }, reads), 8000));
const run = (command: string) => execSync(command, { stdio: 'inherit' });
run('samtools faidx reference.fa && samtools index reads.bam && samtools index -c reads.bam');

const KINDS = {
  reads: 'seqs_per_slice=100,slices_per_container=2,multi_seq_per_slice=0',
  embedded: 'embed_ref=1',
  mixed: 'version=3.1,seqs_per_slice=300,multi_seq_per_slice=1',
};
for (const [name, options] of Object.entries(KINDS)) {
  // The header's UR would hold a path of this computer, so it is replaced with one that leads nowhere.
  run(`samtools view --no-PG -T reference.fa -O cram,${options} -o made.cram reads.bam`);
  run(`samtools view --no-PG -H made.cram | sed 's/UR:.*/UR:nowhere.fa/' > header.sam`);
  run(`samtools reheader --no-PG header.sam made.cram > ${name}.cram && samtools index ${name}.cram`);
}
run('rm made.cram header.sam');
