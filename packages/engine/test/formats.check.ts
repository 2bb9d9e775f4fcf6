import { scratchFolder } from '@weft/testing/paths';
import { quietly } from '@weft/testing/quietly';
import { expect, test } from 'vitest';
import { impute } from '../src/index.ts';
import { BAMS, cohortPath, folderMaker, fromReads, POSITIONS, rowsOf } from './helpers.ts';

const at = folderMaker(scratchFolder())();

test('BAM on one thread and CRAM on two give the same records, and tabix finds them across a join', async () => {
  const reference = cohortPath('reference.fa');
  const crams = BAMS.slice(0, 6).map((bam, i) => {
    quietly('samtools', 'view', '-C', '-T', reference, '--write-index', '-o', at(`${i}.cram`), bam);
    return at(`${i}.cram`);
  });
  await impute(fromReads(at, { windowSites: 50 }));
  await impute(
    fromReads(at, { windowSites: 50, alignments: crams, reference, threads: 2, out: at('cram.vcf.gz') }),
  );
  const records = rowsOf(at('out.vcf.gz'));
  expect(records).toHaveLength(200);
  expect(rowsOf(at('cram.vcf.gz'))).toEqual(records);
  const found = quietly('tabix', at('cram.vcf.gz'), `chr1:${POSITIONS[45]}-${POSITIONS[104]}`);
  expect(found).toBe(
    records
      .slice(45, 105)
      .map((row) => `${row.join('\t')}\n`)
      .join(''),
  );
});
