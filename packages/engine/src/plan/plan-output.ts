// What must be known of the file of genotypes before the work, so that the join never has to refuse it.
import { crc32 } from 'node:zlib';
import { counted, deriveSeed, WeftError, type Warn } from '@weft/core';
import { FORMAT_NAMES } from '@weft/formats/output';
import { famText, readFamSexes } from '@weft/formats/plink/writer';
import type { SiteList } from '@weft/formats/sites';
import { headerText } from '@weft/formats/vcf/writer';
import { encodingOf, headerContigs, type ImputeJob } from '../job/job.ts';
import type { CohortDraft } from './plan-cohort.ts';

/** BCF and PLINK hold a position in 32 bits, with a sign. */
const LAST_POSITION = 2 ** 31 - 2;

/** Throws for a name or a position that the output cannot hold, and settles what its format needs besides. */
export async function planOutput(
  request: ImputeJob['request'],
  { cohort, list }: CohortDraft,
  warn: Warn,
): Promise<Pick<ImputeJob, 'fam' | 'namesByPlace'>> {
  const { format } = encodingOf({ request });
  if (format === 'bgen') return {};
  const { samples, pedigree } = cohort;
  headerText({ samples, contigs: headerContigs({ cohort }), fields: [] }, FORMAT_NAMES[format]);
  const far = cohort.contigs.find(({ end }) => end > LAST_POSITION);
  if (far && (format === 'bcf' || format === 'bed')) {
    throw new WeftError(
      `${FORMAT_NAMES[format]} cannot hold a position as large as ${far.name}:${far.end}. Write a VCF instead.`,
    );
  }
  if (format === 'bed') {
    const sexes = request.sexes === undefined ? undefined : await readFamSexes(request.sexes, samples);
    return { fam: famText(samples, pedigree, sexes) };
  }
  if (format === 'bimbam') return hasRepeatedNames(list, warn) ? { namesByPlace: true } : {};
  warnOfLabels(list, request.out, warn);
  return {};
}

function warnOfLabels({ path, contigs }: SiteList, out: string, warn: Warn): void {
  const isBases = (allele: string) => /^[ACGTN]+$/i.test(allele);
  // ALT may also be absent, a deletion that spans the site, or symbolic.
  const isAlt = (allele: string) => isBases(allele) || /^(?:[.*]|<.+>)$/.test(allele);
  let count = 0;
  let first: string | undefined;
  for (const sites of contigs) {
    sites.positions.forEach((position, site) => {
      const [ref, alt] = [sites.allele(site, 0), sites.allele(site, 1)];
      if (isBases(ref) && isAlt(alt)) return;
      count++;
      first ??= `${ref} and ${alt} at ${sites.contig}:${position}`;
    });
  }
  if (count === 0) return;
  warn(
    `${path} has ${counted(count, 'site')} whose alleles are labels and not bases, such as ${first}. ${out} keeps them ` +
      "as REF and ALT, which the VCF standard forbids and some programs refuse. Give bases, as with PLINK's " +
      '--update-alleles, or name --out NAME.bed.',
  );
}

function hasRepeatedNames({ path, contigs, count }: SiteList, warn: Warn): boolean {
  // A set of a genome's names would take gigabytes, so 53 bits of each are sorted.
  const hashes = new Float64Array(count);
  let named = 0;
  for (const sites of contigs) {
    for (let site = 0; site < sites.positions.length; site++) {
      const name = sites.id(site);
      if (name !== '.') hashes[named++] = crc32(name) * 2 ** 21 + (deriveSeed(0, name) >>> 11);
    }
  }
  const sorted = hashes.subarray(0, named).sort();
  const repeats = sorted.reduce((total, hash, i) => total + Number(hash === sorted[i - 1]), 0);
  if (repeats === 0) return false;
  warn(
    `${path} has ${counted(repeats, 'site')} with the name of another, which GEMMA would put in one place. So every ` +
      'marker is written as CHROM:POS:REF:ALT. To keep the names, make them unique.',
  );
  return true;
}
