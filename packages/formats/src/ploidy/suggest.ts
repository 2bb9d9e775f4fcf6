import type { Contig } from '../genotypes/source.ts';
import { canonicalContig } from '../sites/contig-names.ts';

const X_LENGTHS: Readonly<Record<number, string>> = { 155_270_560: 'GRCh37', 156_040_895: 'GRCh38' };

/**
 * The preset that an input's contigs suggest, for runs that know sexes but were given no rules. `fromPlink` says
 * that 23 may be PLINK's number for X.
 */
export function suggestPloidyPreset(contigs: readonly Contig[], fromPlink: boolean): string | undefined {
  const byName = new Map(contigs.map((contig) => [canonicalContig(contig.name), contig]));
  if (byName.has('X') || byName.has('Y')) return X_LENGTHS[byName.get('X')?.length ?? 0] ?? 'XY';
  if (byName.has('Z') && byName.has('W')) return 'ZW';
  const hasManyAutosomes = [...byName.keys()].some((name) => Number(name) > 26);
  return fromPlink && byName.has('23') && !hasManyAutosomes ? 'PLINK' : undefined;
}

/** The kind of sex chromosomes that some of these contigs may be, which only the rest of their input can tell. */
export function undecidedContigs(contigs: readonly Contig[]): 'ZW' | 'PLINK' | undefined {
  const has = (...names: string[]) => contigs.some(({ name }) => names.includes(canonicalContig(name)));
  return has('Z', 'W') ? 'ZW' : has('23', '24', '26') ? 'PLINK' : undefined;
}
