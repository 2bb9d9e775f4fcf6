import { type Inputs, type Needs } from '@weft/core';
import { matchRecords, type RecordMatch } from '@weft/formats/genotypes';
import { panelSites } from '@weft/formats/panel';
import { readSiteList, type SiteList } from '@weft/formats/sites';
import { digestSites, isWhole, preparedInPlace, SITES, storedIn, writeSites, type Cohort } from '@weft/store';
import type { Bounds } from '../job/bounds.ts';
import { convertPanel, panelFileOf } from '../reading/convert-panel.ts';
import { checkReference } from './check-reference.ts';
import { planMap } from './genetic-map.ts';
import { openPanels } from './panels.ts';
import { planPloidy } from './ploidy.ts';
import { readWithRelatives } from './relatives.ts';
import { crossOf } from './settings.ts';
import { boundsOf, unionOf } from './site-lists.ts';
import { warnOfMatch, type SiteNotes } from './site-notes.ts';
import { openSource, type Planning } from './sources.ts';

/** A cohort of which nothing is stored yet, and what planning a job on it needs. */
export interface CohortDraft {
  readonly cohort: Cohort;
  readonly list: SiteList;
  /** For each contig, the sites that are modelled and those that are reported. */
  readonly bounds: readonly Bounds[];
  /** Gives the map places of all sites of a contig, if there is a map. */
  readonly centimorgans?: (contig: number) => Float64Array | undefined;
  /** What a genotype file says of the founders, and of how they were crossed. */
  readonly cross?: Pick<Inputs, 'founders' | 'design'>;
  /** The records of a genotype file against the list. */
  readonly match?: RecordMatch;
  readonly notes: SiteNotes;
  /** Stores the sites, the panels and a genotype file's evidence. It gives the cohort as it then turns out to be. */
  store(isInbred?: boolean): Promise<Cohort>;
}

/** What a cohort is planned for. */
export interface Purpose {
  /** A pedigree or a map that comes with a genotype file is used only if it is needed. */
  readonly needs: Omit<Needs, 'evidence'>;
  /** The sites, if a saved model decides them. */
  readonly list?: SiteList;
  /** Whether members of the pedigree can be imputed from their relatives alone. */
  readonly fromRelatives?: boolean;
}

/** Opens every input and checks them against each other. It reads no read, and at most the first cells of a genotype file. */
export async function planCohort(
  planning: Planning,
  { needs, list: fixed, fromRelatives }: Purpose,
): Promise<CohortDraft> {
  const { request, region, work, session } = planning;
  const { warn } = session;
  const panels = await openPanels(request.panels ?? [], { region, warn });
  const ownMatches: RecordMatch[] = [];
  async function chooseList(): Promise<SiteList | undefined> {
    if (fixed || request.extracted || planning.takesEveryVariant) return fixed;
    if (request.sites) return readSiteList(request.sites, { region, warn });
    for (const panel of panels) ownMatches.push(await panelSites(panel));
    return panels.length > 1
      ? unionOf(
          ownMatches.map(({ sites }) => sites),
          warn,
        )
      : ownMatches.at(0)?.sites;
  }
  const choosing = chooseList();
  // Its failure is thrown where it is awaited.
  choosing.catch(() => undefined);
  let available: readonly string[] | undefined;
  const noteAvailable = (names: readonly string[]) => (available = names);
  const mayAdd = fromRelatives && request.pedigree;
  const source = await openSource(
    mayAdd ? { ...planning, request: { ...request, noteAvailable } } : planning,
    choosing,
  );
  const { list, genotypes } = source;

  if (list.skipped.total > 0) warn(`Sites of ${list.path} that are skipped: ${list.skipped.describe()}.`);
  const fastaLengths = request.reference ? checkReference(request.reference, list, warn) : undefined;
  const pedigreePath = request.pedigree ?? (needs.pedigree && genotypes?.pedigreePath);
  const asked = available && { available, named: request.samples, all: request.ungenotyped };
  const { samples, pedigree } = pedigreePath
    ? await readWithRelatives(
        pedigreePath,
        { samples: source.samples, available: source.samples, ...asked },
        warn,
      )
    : { samples: source.samples, pedigree: undefined };
  const centimorgans = await planMap(request, { ...source, panels }, !!needs.map, warn);
  const { ploidies, stretches } = await planPloidy(request, source, { samples, pedigree, warn });

  const sites = source.sites ?? storedIn(work, digestSites(list.contigs), 'sites');
  const isCompact = !!needs.compactPanels;
  // The blocks of several panels must begin at the same sites.
  const inPlace = isCompact && panels.length === 1 ? preparedInPlace(panels[0], list) : undefined;
  const panelFiles = panels.map((panel) => inPlace ?? panelFileOf(panel, sites, work, isCompact));
  const matches: RecordMatch[] = [];
  for (const [i, panel] of panels.entries()) {
    const own = ownMatches.at(i);
    const isOwn = own?.sites.contigs.length === list.contigs.length && panels.length === 1;
    matches.push(isOwn ? own : await matchRecords(panel.source, list, warn));
    warnOfMatch(matches[i], warn);
  }
  const cohort: Cohort = {
    samples,
    sites,
    ploidies,
    pedigree,
    ...(fromRelatives && { ungenotyped: samples.length - source.samples.length }),
    panels: panelFiles,
    ...source.plan(sites.key ?? ''),
    contigs: list.contigs.map(({ contig: name, positions }, i) => ({
      name,
      sites: positions.length,
      stretches: stretches[i],
      start: positions[0],
      end: positions[positions.length - 1],
      length: source.lengths.get(name) ?? fastaLengths?.get(name),
    })),
  };
  return {
    cohort,
    list,
    cross: genotypes && crossOf(genotypes, samples, !!pedigree),
    match: source.match,
    bounds: boundsOf(list, request),
    notes: { skipped: list.skipped, compared: source.log },
    centimorgans,
    async store(isInbred) {
      if (!isWhole(SITES, sites)) await writeSites(sites, list.contigs);
      for (const [i, panel] of panels.entries())
        await convertPanel(panelFiles[i], panel, matches[i], session);
      return (await source.convert?.(cohort, isInbred)) ?? cohort;
    },
  };
}

/** The draft without the inputs that were opened for another: a command and the model before it share one. */
export function draftFor(needs: Purpose['needs'], draft: CohortDraft): CohortDraft {
  const narrowed = (cohort: Cohort): Cohort => ({
    ...cohort,
    pedigree: needs.pedigree && cohort.pedigree,
    panels: needs.panel ? cohort.panels : [],
  });
  return {
    ...draft,
    cohort: narrowed(draft.cohort),
    centimorgans: needs.map && draft.centimorgans,
    store: async (isInbred) => narrowed(await draft.store(isInbred)),
  };
}
