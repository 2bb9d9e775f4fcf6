import { WeftError } from '@weft/core';
import { splitOff } from '../sites/alleles.ts';
import type { SplitSite, SplitSites } from '../sites/builder.ts';
import { chooseAlts, type RealAlts } from '../sites/choose-alts.ts';
import { infoNumbers } from '../sites/info.ts';
import { AlleleSupport } from './allele-support.ts';
import { Cells } from './cells.ts';
import { SiteDecoder } from './site-decoder.ts';
import type { GenotypeRecord, GenotypeSource } from './source.ts';

/** A record with more is a repeat of many lengths, and each pair of its alleles would have to be read. */
const MOST_ALTS = 6;

/** Gives a function that reads a record in terms of two of its alleles, into cells that its next call reuses. */
function pairReader({ samples }: GenotypeSource) {
  const cells = new Cells(samples.length, ['AD', 'PL', 'GL', 'DS', 'DP']);
  cells.asDiploid = true;
  const decoder = new SiteDecoder(cells);
  return (record: GenotypeRecord, ref: number, alt: number) => {
    decoder.decode(record, { ref, alt });
    return cells;
  };
}

const hasLikelihoodsAlone = ({ hasLikelihoods, depths }: Cells) =>
  hasLikelihoods.some((has, sample) => has && depths[2 * sample] + depths[2 * sample + 1] === 0);

/** A file without samples may still count each ALT's carriers. */
function countedAlts(record: GenotypeRecord, alts: readonly number[]): readonly number[] {
  const counts = infoNumbers(record, 'AC');
  return counts.length === record.alleles.length - 1 ? alts.filter((alt) => counts[alt - 1] !== 0) : alts;
}

/** Tells the real ALTs of the source's multi-allelic records from the stray ones. */
export function realAltsOf(source: GenotypeSource): RealAlts<GenotypeRecord> {
  const samples = source.samples.length;
  const read = pairReader(source);
  return (record, alts) => {
    if (samples === 0) {
      const counted = countedAlts(record, alts);
      return counted.length > 0 ? counted : alts;
    }
    if (alts.length > MOST_ALTS) return alts;
    const { alleles } = record;
    const names = alts.map((alt) => alleles[alt]);
    const support = new AlleleSupport(samples, [alleles[0], ...names]);
    try {
      for (const [i, alt] of alts.entries()) {
        const cells = read(record, 0, alt);
        support.add(cells, alleles[0], alleles[alt]);
        for (const other of i > 0 && hasLikelihoodsAlone(cells) ? alts.slice(0, i) : []) {
          support.add(read(record, other, alt), alleles[other], alleles[alt]);
        }
      }
    } catch (error) {
      // A record that cannot be read is not needed either: it stays multi-allelic, and is listed.
      if (error instanceof WeftError) return alts;
      throw error;
    }
    return support.real(names).map((name) => alleles.indexOf(name));
  };
}

/** Takes the stray ALTs out of sites that are split over rows. It reads the source again, as the rows may be far apart. */
export async function weighSplitSites(source: GenotypeSource, split: SplitSites): Promise<void> {
  if (split.size === 0) return;
  const samples = source.samples.length;
  const read = pairReader(source);
  const realAlts = realAltsOf(source);
  const open = new Map<SplitSite, { support: AlleleSupport; counted: Set<string>; rows: number }>();

  function add(site: SplitSite, record: GenotypeRecord, alt: number, name: string): void {
    const state = open.get(site) ?? {
      support: new AlleleSupport(samples, [site.ref, ...site.alts]),
      counted: new Set(),
      rows: 0,
    };
    open.set(site, state);
    if (samples > 0) state.support.add(read(record, 0, alt), site.ref, name);
    else if (countedAlts(record, [alt]).length > 0) state.counted.add(name);
    if (++state.rows < site.rows) return;
    site.alts = samples > 0 ? state.support.real(site.alts) : [...state.counted];
    open.delete(site);
  }

  for await (const batch of source.records()) {
    for (const record of batch) {
      const own = split.get(record.contig);
      if (!own || (record.alleles[0].length === 1 && !own.has(record.position))) continue;
      const alts = chooseAlts(record, 'markers', realAlts);
      for (const alt of typeof alts === 'string' ? [] : alts) {
        const { position, alleles } = splitOff(record, alt);
        const site = own.get(position);
        if (site?.ref === alleles[0] && site.alts.includes(alleles[1])) add(site, record, alt, alleles[1]);
      }
    }
  }
}
