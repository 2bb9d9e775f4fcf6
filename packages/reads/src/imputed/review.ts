import { counted, countOf, sum, UsageError, type Genotypes } from '@weft/core';
import type { ImputedTally } from './cell-reader.ts';

/** At a mean depth of 6, one heterozygote in ten shows only one of its alleles. */
const SHALLOW = 6;
/** Fewer contradictions than this share are taken for rounding. */
const STRAY_SHARE = 1e-3;

const IMPUTE = 'Give --model to impute them in this run.';

/**
 * The warnings on an imputed file that has been read whole. It throws if the file does not hold that form. `stretches`
 * is its samples times its contigs, each of which may be a phase set of its own.
 */
export function reviewImputed(
  { path, stretches }: { readonly path: string; readonly stretches: number },
  form: Genotypes['form'],
  tally: ImputedTally,
  field?: string,
): string[] {
  const { fields, phasedHeterozygotes: phased, unphasedHeterozygotes: unphased } = tally;
  const used = sum(Object.values(fields));
  if (used === 0 && form === 'origins')
    throw new UsageError(
      `${path} has no founder dosages (HD). Give a file that was imputed with --founder-dosages, or --model.`,
    );
  if (used === 0) {
    const lacking = form === 'haplotypes' ? 'GT' : (field ?? 'DS, GP or GT');
    throw new UsageError(`No cell of ${path} has a usable ${lacking}, so it holds no genotypes. ${IMPUTE}`);
  }
  if (unphased > phased) {
    throw new UsageError(
      `${path} is not phased: ${countOf(unphased)} of its ${counted(phased + unphased, 'heterozygote')} are written with a slash. Give a file that was imputed with --phase, or --model.`,
    );
  }
  const depth = tally.reads / tally.callsWithDepth;
  const warnings = [
    unphased > 0 &&
      `${path} has ${counted(unphased, 'heterozygote')} without phase, whose alleles are taken as unknown.`,
    tally.newPhaseSets > stretches &&
      `The phase of ${path} holds only within its phase sets (PS), but is taken to hold along each contig. Give --model to phase it whole.`,
    depth < SHALLOW &&
      `${counted(tally.callsWithDepth, 'call')} of ${path} are taken as certain, but rest on ${depth.toFixed(1)} reads each, so many heterozygotes are miscalled. ${IMPUTE}`,
    tally.callsWithoutData > 0 &&
      `${path} has ${counted(tally.callsWithoutData, 'call')} without a read, which are taken as missing.`,
    tally.outOfRange > 0 &&
      `${path} has ${counted(tally.outOfRange, 'cell')} whose DS is no number of ALT alleles. That DS is not used.`,
    !field &&
      tally.contradicted > STRAY_SHARE * used &&
      `In ${counted(tally.contradicted, 'cell')} of ${path}, DS disagrees with GP or GT. Check that it counts ALT, and choose with --field.`,
    form === 'probabilities' &&
      fields.DS > 0 &&
      `${path} has ${counted(fields.DS, 'cell')} with DS but no GP. Each is shared between the two nearest genotypes, which understates its doubt.`,
  ];
  return warnings.filter((warning) => typeof warning === 'string');
}
