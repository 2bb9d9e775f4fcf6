import { padToVectors, sum, type Span } from '@weft/core';
import { hardyWeinberg, infoScore } from '@weft/genetics';
import { callingThousandths, CERTAIN } from './cell.ts';
import { posteriorsKernel } from './kernel.ts';
import type { PackedPosteriors } from './packed.ts';

/** For each site, the reads of all samples that show each allele, each weighted by its quality. */
export interface ReadWeights {
  readonly ref: Float64Array;
  readonly alt: Float64Array;
}

/** One value for each site of a block. */
export interface SiteStatistics {
  /** EAF: the estimated ALT frequency. */
  readonly altFrequency: Float64Array;
  /** INFO_SCORE: the IMPUTE information measure; 0 where no sample may carry one of the alleles. */
  readonly info: Float64Array;
  /** HWE: the p-value of the exact test on the diploids' most probable genotypes. */
  readonly hardyWeinberg: Float64Array;
  /** ERC, EAC and PAF, where there were reads to count. */
  readonly pileup?: ReadWeights & { readonly altFrequency: Float64Array };
}

/** For each sample, totals over the sites of a block. Tallies add up. */
export interface SampleTally {
  /** The sum of the probabilities of the most probable genotypes. */
  readonly confidence: Float64Array;
  /** The sum of the probabilities of a heterozygote. */
  readonly heterozygosity: Float64Array;
  /** The number of genotypes that reach the calling threshold. */
  readonly called: Uint32Array;
}

/** The sites of `packed` to be described or written, and what goes with them. */
export interface SiteBlock {
  readonly packed: PackedPosteriors;
  readonly span: Span;
  /** Each sample's: 1 or 2, or 0 for one that lacks the contig, whose genotypes are missing. */
  readonly ploidy: Uint8Array;
  /** Indexed like the sites of `packed`. */
  readonly weights?: ReadWeights;
}

/** The statistics of a block, by site and by sample. */
export function describeSites(
  block: SiteBlock,
  callThreshold?: number,
): { statistics: SiteStatistics; sampleTally: SampleTally } {
  const { packed, span, ploidy, weights } = block;
  const { sampleCount } = packed;
  const column = () => new Float64Array(span.to - span.from);
  const statistics = {
    altFrequency: column(),
    info: column(),
    hardyWeinberg: column(),
    ...(weights && { pileup: pileupOf(weights, span) }),
  };
  const chromosomes = Math.max(1, sum(ploidy));
  const diploids = ploidy.filter((copies) => copies === 2).length;

  const kernel = posteriorsKernel();
  const width = padToVectors(sampleCount);
  const [copies, cells, tally, totals] = [width, 4 * width, 12 * width, 40].map((bytes) =>
    kernel.allocate(bytes),
  );
  kernel.view(Uint8Array, copies, sampleCount).set(ploidy);
  const [row, sums] = [kernel.view(Int32Array, cells, sampleCount), kernel.view(Float64Array, totals, 5)];
  for (let i = 0, site = span.from; site < span.to; i++, site++) {
    row.set(packed.cells.subarray(site * sampleCount, (site + 1) * sampleCount));
    kernel.exports.summarise(cells, copies, width, callingThousandths(callThreshold), tally, totals);
    const [dosage, squaredDosage, squaredCount] = [
      sums[0] / CERTAIN,
      sums[1] / CERTAIN ** 2,
      sums[2] / CERTAIN,
    ];
    const [heterozygous, homozygousAlt] = [sums[3], sums[4]];
    const frequency = dosage / chromosomes;
    const uncertainty = Math.max(0, squaredCount - squaredDosage);
    statistics.altFrequency[i] = frequency;
    statistics.info[i] = infoScore(uncertainty, frequency, chromosomes);
    statistics.hardyWeinberg[i] = hardyWeinberg(
      diploids - heterozygous - homozygousAlt,
      heterozygous,
      homozygousAlt,
    );
  }

  const tallied = (line: number) => kernel.view(Uint32Array, tally + 4 * line * width, sampleCount);
  const probabilities = (line: number) => new Float64Array(tallied(line)).map((total) => total / 1000);
  const sampleTally = {
    confidence: probabilities(0),
    heterozygosity: probabilities(1),
    called: tallied(2).slice(),
  };
  return { statistics, sampleTally };
}

function pileupOf(weights: ReadWeights, { from, to }: Span): SiteStatistics['pileup'] {
  const [ref, alt] = [weights.ref.slice(from, to), weights.alt.slice(from, to)];
  return { ref, alt, altFrequency: alt.map((weight, i) => (weight > 0 ? weight / (weight + ref[i]) : 0)) };
}

/** The names that files give the statistics, in the order of {@link statisticsText}. */
export const STATISTIC_NAMES = ['EAF', 'INFO_SCORE', 'HWE', 'ERC', 'EAC', 'PAF'] as const;

/** The statistics of one site as files show them; the last three only if there is a pile-up. */
export function statisticsText(statistics: SiteStatistics, site: number): string[] {
  const { altFrequency, info, hardyWeinberg: p, pileup } = statistics;
  const decimals = (values: Float64Array) => String(Math.round(values[site] * 1e5) / 1e5);
  const counts = pileup ? [pileup.ref, pileup.alt, pileup.altFrequency].map(decimals) : [];
  return [decimals(altFrequency), decimals(info), probabilityText(p[site]), ...counts];
}

function probabilityText(p: number): string {
  return p > 0 && p < 1e-3 ? p.toExponential(2) : String(Number(p.toPrecision(3)));
}
