import { sum, type Fragments } from '@weft/core';
import { FLAG, type Alignment, type AlignmentHeader, type ContigRange } from '@weft/formats/bam/reader';
import { openAlignments, samplesOf } from '../alignments/file.ts';
import { readGroupFinder } from '../alignments/read-groups.ts';
import { referenceBases } from '../alignments/reference.ts';
import { ReadScreen } from '../alignments/screen.ts';
import { expectedDamage, type DamageRates } from '../bases/damage-profile.ts';
import type { SiteWatch } from '../bases/site-watch.ts';
import { BaseTally, type BaseCounts } from '../bases/tally.ts';
import { emptyReadCounts, type ReadCounts } from '../counts.ts';
import type { ReadFilters } from '../filters.ts';
import { dropCopies } from './copies.ts';
import { capDepth } from './depth-cap.ts';
import { FragmentList, packLists } from './fragment-list.ts';
import { IntList } from './int-list.ts';
import { MoleculeJoiner } from './molecules.ts';
import { CLIP_REACH, Observer, type ObservedSample } from './observe.ts';
import type { PackedSites } from './packed-sites.ts';
import type { SampleMolecules } from './sample-molecules.ts';

/** What to take from one BAM or CRAM. */
export interface Extraction {
  readonly path: string;
  /** Whole contigs or parts of them, in any order. A contig that the file lacks has no reads. */
  readonly sites: readonly PackedSites[];
  readonly filters: ReadFilters;
  /** The FASTA, which a CRAM may need, and reads with `=` for a base. */
  readonly reference?: string;
  /** Takes all reads as one sample's, whatever their read groups. */
  readonly oneSample?: boolean;
  /** Is told of the bases. `firstSites` has the number that it knows the first of each of `sites` by. */
  readonly watch?: { readonly sites: SiteWatch; readonly firstSites: readonly number[] };
}

/** What a file shows at the sites of one contig. Each has a row for each of the file's samples. */
export interface ContigEvidence {
  /** An index into the extraction's sites. */
  readonly target: number;
  readonly fragments: Fragments;
  readonly counts: readonly ReadCounts[];
  /** For each sample, what its bases show on this contig and all before it. */
  readonly bases: () => BaseCounts[];
}

/** These many bases fix a sample's rate of damage at the last base of its molecules to about 0.02. */
const ENOUGH_FOR_DAMAGE = 100_000;

/** How a file's reads are dealt to its samples. */
interface Roster {
  readonly size: number;
  readonly ofGroup: readonly number[];
  /** Absent if there is only one group, so that tags need not be searched. */
  readonly groupOf: ((read: Alignment) => number) | undefined;
}

function rosterOf({ path, oneSample }: Extraction, header: AlignmentHeader): Roster {
  const { names, ofGroup } = samplesOf(path, header);
  return {
    size: oneSample ? 1 : names.length,
    ofGroup,
    groupOf: ofGroup.length > 1 ? readGroupFinder(header) : undefined,
  };
}

/** Gathers the fragments of one contig from its reads. */
class Collector {
  readonly #sites: PackedSites;
  readonly #filters: ReadFilters;
  readonly #roster: Roster;
  readonly #samples: (SampleMolecules & ObservedSample)[];
  readonly #screen: ReadScreen;
  readonly #observer: Observer;
  readonly #joiner: MoleculeJoiner;

  constructor(
    sites: PackedSites,
    filters: ReadFilters,
    roster: Roster,
    samples: readonly Omit<ObservedSample, 'counts'>[],
    reference?: string,
  ) {
    this.#sites = sites;
    this.#filters = filters;
    this.#roster = roster;
    this.#samples = samples.map(({ tally, damage }) => ({
      tally,
      damage,
      fragments: new FragmentList(),
      lots: new IntList(),
      places: new IntList(),
      counts: emptyReadCounts(),
    }));
    this.#screen = new ReadScreen(filters);
    this.#observer = new Observer(
      sites,
      filters,
      reference === undefined ? undefined : referenceBases(reference, sites.contig),
    );
    this.#joiner = new MoleculeJoiner(this.#samples, filters);
  }

  take(read: Alignment, firstSite: number): void {
    const { size, ofGroup, groupOf } = this.#roster;
    const group = size > 1 && groupOf ? groupOf(read) : 0;
    const sample = size > 1 && group >= 0 ? ofGroup[group] : 0;
    const { counts } = this.#samples[sample];
    counts.reads++;
    if (group < 0) counts.lost.noReadGroup++;
    if (group < 0 || !this.#screen.passes(read, counts.lost)) return;
    const { observations } = this.#joiner;
    const before = observations.length;
    this.#observer.observe(read, firstSite, observations, this.#samples[sample]);
    if (observations.length === before) return;
    counts.used++;
    this.#joiner.add(read, sample, size === 1 && groupOf ? groupOf(read) : group, before);
  }

  finish(): Pick<ContigEvidence, 'fragments' | 'counts'> {
    this.#joiner.finish();
    const lists = this.#samples.map((sample) => {
      const distinct = this.#filters.excludeFlags & FLAG.duplicate ? dropCopies(sample) : sample;
      const kept = capDepth(distinct, this.#sites.positions.length, this.#filters.maxDepth);
      sample.counts.fragments = kept.count;
      sample.counts.observations = kept.sites.length;
      sample.counts.lostBases.depthCap = distinct.fragments.sites.length - kept.sites.length;
      if (distinct !== sample) sample.counts.copies = sample.fragments.count - distinct.fragments.count;
      return kept;
    });
    return { fragments: packLists(lists), counts: this.#samples.map(({ counts }) => counts) };
  }
}

function rangeOf(contig: number, { positions }: PackedSites, { useSoftClips }: ReadFilters): ContigRange {
  const margin = useSoftClips ? CLIP_REACH : 0;
  const [first, last] = [positions[0], positions[positions.length - 1]];
  return { contig, start: Math.max(0, first - 1 - margin), end: last + margin, positions, margin };
}

async function* readContigs(
  extraction: Extraction,
  damage?: readonly DamageRates[],
): AsyncGenerator<ContigEvidence> {
  const { path, sites, filters, reference, watch } = extraction;
  const reader = await openAlignments(path, reference);
  try {
    const roster = rosterOf(extraction, reader.header);
    const samples = Array.from({ length: roster.size }, (_, sample) => ({
      tally: new BaseTally(watch?.sites),
      damage: damage?.[sample],
    }));
    const bases = () => samples.map(({ tally }) => tally.counts());
    const contigs = new Map(reader.header.contigs.map(({ name }, i) => [name, i]));
    const targets = sites.map(({ contig }, target) => ({ target, contig: contigs.get(contig) ?? -1 }));
    targets.sort((a, b) => a.contig - b.contig);
    for (const { target, contig } of targets) {
      for (const { tally } of samples) tally.startContig(watch?.firstSites[target] ?? 0);
      const collector = new Collector(sites[target], filters, roster, samples, reference);
      if (contig >= 0 && sites[target].positions.length > 0) {
        await reader.scan(rangeOf(contig, sites[target], filters), (read, firstSite) =>
          collector.take(read, firstSite),
        );
      }
      if (target === targets[targets.length - 1].target) await reader.finish();
      yield { target, ...collector.finish(), bases };
    }
  } finally {
    reader.close();
  }
}

/** The damage of each of a file's samples, from as many contigs as it takes. */
async function learnDamage(extraction: Extraction): Promise<DamageRates[]> {
  let counts: BaseCounts[] = [];
  for await (const { bases } of readContigs({ ...extraction, watch: undefined })) {
    counts = bases();
    if (counts.every(({ conversions }) => sum(conversions) >= ENOUGH_FOR_DAMAGE)) break;
  }
  return counts.map(({ conversions }) => expectedDamage(conversions));
}

/**
 * Reads a file once, after a first look if damage is allowed for, and yields each of `sites` once, in the file's
 * order. It holds one contig's fragments at a time. What it has yielded is sound only if it ends without an error.
 */
export async function* extractFragments(extraction: Extraction): AsyncGenerator<ContigEvidence> {
  yield* readContigs(extraction, extraction.filters.damage ? await learnDamage(extraction) : undefined);
}
