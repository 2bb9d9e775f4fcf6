import { UNKNOWN_ALLELE, type Genotypes } from '@weft/core';
import type { RecordMatch } from '@weft/formats/genotypes';
import { readImputed, type CallOptions } from '@weft/reads';
import {
  EVIDENCE,
  FOUNDER_NAMES_RECORD,
  packGenotypes,
  writeRecords,
  type CellFindings,
  type EvidenceFile,
  type EvidenceTotals,
  type RecordWriter,
  piecesOf,
} from '@weft/store';
import type { Session } from '../session/session.ts';
import { CalledPloidy } from './called-ploidy.ts';
import { chunkSitesFor } from './convert.ts';

/** The values that a sample has at a site. The founders are not known before the file is read, so theirs is a guess. */
export const VALUES_PER_GENOTYPE = { dosages: 1, probabilities: 3, haplotypes: 2, origins: 16 };

export const genotypeChunkSites = (samples: number, form: Genotypes['form']) =>
  chunkSitesFor(samples * VALUES_PER_GENOTYPE[form]);

/** Stores an imputed file's genotypes in the form of `stored`, unless they are there. */
export async function convertImputed(
  stored: EvidenceFile,
  match: RecordMatch,
  options: Pick<CallOptions, 'field' | 'asDiploid'>,
  session: Session,
): Promise<CellFindings> {
  const known = new CalledPloidy(stored, match, options).storedFindings();
  return known ?? writeRecords(EVIDENCE, stored, (file) => addImputed(file, stored, match, options, session));
}

/** Adds them to a file that is being written. */
export async function addImputed(
  file: RecordWriter,
  stored: EvidenceFile,
  match: RecordMatch,
  options: Pick<CallOptions, 'field' | 'asDiploid'>,
  session: Session,
): Promise<CellFindings> {
  const form = stored.form as Genotypes['form'];
  const called = new CalledPloidy(stored, match, options);
  const pieces = piecesOf(match.sites, stored.chunkSites);
  const progress = session.progress(
    'reading',
    pieces.map(({ span }) => span.to - span.from),
  );
  const known = match.source.samples.map(() => 0);
  const { founderNames, ...facts } = await readImputed(
    match,
    pieces,
    { ...options, form },
    async (result) => {
      const { contig, span, name } = pieces[result.piece];
      called.add(contig, result);
      countKnown(known, result.values, span.to - span.from);
      file.add(name, packGenotypes(result));
      progress(result.piece);
      await session.breathe();
    },
  );
  const findings = { ...facts, ...called.result() };
  file.add(FOUNDER_NAMES_RECORD, founderNames);
  file.add('totals', { observations: {}, bySample: [known] } satisfies EvidenceTotals);
  file.add('cells', findings satisfies CellFindings);
  return findings;
}

/** Adds to each sample's count the sites at which it has a genotype. */
function countKnown(counts: number[], values: Genotypes['values'], sites: number): void {
  const width = values.length / sites / counts.length;
  for (let at = 0; at < values.length;) {
    // NaN is not less than anything.
    for (let sample = 0; sample < counts.length; sample++, at += width)
      if (values[at] < UNKNOWN_ALLELE) counts[sample]++;
  }
}
