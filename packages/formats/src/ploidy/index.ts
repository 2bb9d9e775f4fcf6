import { counted, UsageError, type Pedigree, type Warn } from '@weft/core';
import { canonicalContig } from '../sites/contig-names.ts';
import { listNames } from '../text/errors.ts';
import { ANY, readPloidyRules, rulesForX, type PloidyRule } from './rules.ts';
import { readSexes } from './sexes.ts';

export { numberedSexChromosomes } from './numbered.ts';
export { suggestPloidyPreset, undecidedContigs } from './suggest.ts';

/** A part of a contig in which no sample's ploidy changes. */
export interface PloidyStretch {
  readonly start: number;
  /** `Infinity` for the last. */
  readonly end: number;
  /** By sample; 0 for one that lacks this stretch, as a female lacks Y. */
  readonly ploidy: Uint8Array;
}

/** Where the samples' sexes come from. */
export interface SexOptions {
  /** A file of sexes. It goes before the pedigree's, and those before the `stated`. */
  readonly sexes?: string;
  readonly pedigree?: Pedigree;
  /** The sexes that a genotype file gives, by sample. */
  readonly stated?: ReadonlyMap<string, string>;
  readonly samples: readonly string[];
  readonly warn: Warn;
}

export interface PloidyOptions extends SexOptions {
  /** A preset or a file; or the contigs that are X chromosomes. */
  readonly rules: string | readonly string[];
  /** The run's contigs. If they are given, a file of rules that names none of them is warned about. */
  readonly contigs?: readonly string[];
}

export interface Ploidy {
  /** They cover the contig from its first base. */
  stretches(contig: string): PloidyStretch[];
}

/** Each sample's sex: `male`, `female`, `unknown`, or one of `labels`. */
export async function sexesOf(
  { sexes, pedigree = [], stated, samples, warn }: SexOptions,
  labels: readonly string[] = [],
): Promise<string[]> {
  const known =
    sexes === undefined ? samples.map(() => 'unknown') : await readSexes(sexes, samples, labels, warn);
  for (const { sample, replicates = [], sex } of pedigree) {
    for (const i of [sample, ...replicates]) if (known[i] === 'unknown') known[i] = sex;
  }
  return known.map((sex, i) => (sex === 'unknown' ? (stated?.get(samples[i]) ?? sex) : sex));
}

function stretchesOf(rules: readonly PloidyRule[], sexes: readonly string[]): PloidyStretch[] {
  const edges = [...new Set([1, Infinity, ...rules.flatMap(({ start, end }) => [start, end + 1])])].sort(
    (a, b) => a - b,
  );
  const stretches: PloidyStretch[] = [];
  edges.slice(0, -1).forEach((start, i) => {
    const here = rules.filter((rule) => rule.start <= start && start <= rule.end);
    const ploidy = Uint8Array.from(
      sexes,
      (sex) => here.findLast((rule) => rule.sex === sex || rule.sex === ANY)?.ploidy ?? 2,
    );
    const continued = stretches.at(-1)?.ploidy.every((value, sample) => value === ploidy[sample])
      ? stretches.pop()
      : undefined;
    stretches.push({ start: continued?.start ?? start, end: edges[i + 1] - 1, ploidy });
  });
  return stretches;
}

/** Each sample's ploidy along the genome, from rules by contig, range and sex. Where none applies it is 2. */
export async function readPloidy(options: PloidyOptions): Promise<Ploidy> {
  const { samples, contigs, warn } = options;
  const given = String(options.rules);
  const { rules, isPreset } =
    typeof options.rules === 'string'
      ? await readPloidyRules(given, warn)
      : { rules: rulesForX(options.rules), isPreset: true };
  const labels = rules.map(({ sex }) => sex).filter((sex) => sex !== ANY);
  if (labels.length > 0 && options.sexes === undefined && !options.pedigree && !options.stated) {
    throw new UsageError(
      `The ploidy rules of ${given} depend on sex. Give --sexes, or a --pedigree with sexes.`,
    );
  }
  const sexes = await sexesOf(options, labels);
  const named = rules.map(({ contig }) => contig).filter((contig) => contig !== ANY);
  if (contigs && !isPreset && named.length > 0) {
    const known = new Set(contigs.map(canonicalContig));
    if (!named.some((contig) => known.has(canonicalContig(contig)))) {
      warn(
        `${given} has rules for ${listNames([...new Set(named)])}, but the run is on ${listNames(contigs)}.`,
      );
    }
  }

  let unknown = samples.filter((_, i) => sexes[i] === 'unknown');
  return {
    stretches(contig) {
      const own = rules.filter(
        (rule) => rule.contig === ANY || canonicalContig(rule.contig) === canonicalContig(contig),
      );
      if (unknown.length > 0 && own.some(({ sex }) => sex !== ANY)) {
        warn(
          `The sex of ${counted(unknown.length, 'sample')} is not known (${listNames(unknown)}), so no rule for one sex applies to them.`,
        );
        unknown = [];
      }
      return stretchesOf(own, sexes);
    },
  };
}
