// PLINK numbers the human X, Y and MT as 23, 24 and 26. Its files do not say their species, in which those may be autosomes.
import { Cells } from '../genotypes/cells.ts';
import type { GenotypeSource } from '../genotypes/source.ts';
import { canonicalContig } from '../sites/contig-names.ts';
import { suggestPloidyPreset } from './suggest.ts';

/** Of each contig so many records are read in full, and then one in {@link THINNING}, to pass a pseudo-autosomal region. */
const FIRST_RECORDS = 200;
const THINNING = 20;
/** Errors and the pseudo-autosomal regions leave a male's X less heterozygous than this. */
const STRAY_HETEROZYGOSITY = 0.02;
/** The autosomes' heterozygosity, where the file has none to show it. */
const USUAL_HETEROZYGOSITY = 0.2;
/** Where so many heterozygotes were due and hardly any came, chance is no explanation. */
const TELLING_HETEROZYGOTES = 20;

/** Each is an estimate for the whole file, as thinned records count for those passed over. */
class Tally {
  cells = 0;
  calls = 0;
  heterozygotes = 0;
  /** The calls that were read. */
  seen = 0;

  add({ alleles }: Cells, sample: number, weight: number): void {
    const [first, last] = [alleles[2 * sample], alleles[2 * sample + 1]];
    this.cells += weight;
    if (first < 0 || last < 0) return;
    this.seen++;
    this.calls += weight;
    if (first !== last) this.heterozygotes += weight;
  }

  get heterozygosity(): number {
    return this.heterozygotes / Math.max(1, this.calls);
  }
}

async function survey(source: GenotypeSource, sexes: readonly (string | undefined)[]) {
  const tallies = {
    males23: new Tally(),
    males24: new Tally(),
    females24: new Tally(),
    diploid: new Tally(),
  };
  const contigs = new Map<string, { name: string; records: number }>();
  const cells = new Cells(source.samples.length);
  const talliesOn = (name: string): Readonly<Record<string, Tally | undefined>> => {
    if (name === '23') return { male: tallies.males23, female: tallies.diploid };
    if (name === '24') return { male: tallies.males24, female: tallies.females24 };
    return Number(name) > 0 && Number(name) < 23 ? { male: tallies.diploid, female: tallies.diploid } : {};
  };
  for await (const batch of source.records()) {
    for (const record of batch) {
      const contig = contigs.get(record.contig) ?? { name: canonicalContig(record.contig), records: 0 };
      if (contig.records++ === 0) contigs.set(record.contig, contig);
      const weight = contig.records <= FIRST_RECORDS ? 1 : THINNING;
      if (contig.records % weight !== 0 || record.alleles.length < 2) continue;
      const bySex = talliesOn(contig.name);
      if (!bySex.male) continue;
      record.decode(cells, { ref: 0, alt: 1 });
      sexes.forEach((sex = '', sample) => bySex[sex]?.add(cells, sample, weight));
    }
  }
  return { ...tallies, contigs: [...contigs.values()] };
}

/**
 * Whether 23, 24 and 26 of a whole file are X, Y and MT, by its contigs and its calls; and, if the calls say no,
 * how. PLINK's own files are taken to be human unless they show otherwise, and other files only if they show it.
 */
export async function numberedSexChromosomes(
  source: GenotypeSource,
  sexes: ReadonlyMap<string, string>,
): Promise<{ found: boolean; against?: string }> {
  const ownSexes = source.samples.map((name) => sexes.get(name));
  const { contigs, males23, males24, females24, diploid } = await survey(source, ownSexes);
  if (suggestPloidyPreset([...source.contigs, ...contigs], true) !== 'PLINK') return { found: false };
  const usual = diploid.calls > 0 ? diploid.heterozygosity : USUAL_HETEROZYGOSITY;
  if (usual * males23.seen >= TELLING_HETEROZYGOTES && males23.heterozygosity < usual / 5)
    return { found: true };
  if (!source.format.startsWith('PLINK')) return { found: false };

  const percent = (share: number) => `${Math.round(100 * share)}%`;
  for (const [contig, { heterozygosity }] of [
    ['23', males23],
    ['24', males24],
  ] as const) {
    if (heterozygosity > Math.max(STRAY_HETEROZYGOSITY, usual / 2))
      return {
        found: false,
        against: `${percent(heterozygosity)} of the males' calls on ${contig} are heterozygous`,
      };
  }
  const called = females24.calls / Math.max(1, females24.cells);
  if (called > 0.5)
    return { found: false, against: `${percent(called)} of the females' genotypes on 24 are called` };
  return { found: true };
}
