import { listSome, lowerBound, range, sum, type Region, type Span, type Warn } from '@weft/core';
import { ContigSites, matchContigs, parseRegion, SiteLog, type SiteList } from '@weft/formats/sites';
import { loadSites, type Cohort } from '@weft/store';
import type { Bounds } from '../job/bounds.ts';
import type { EvidenceRequest } from '../request.ts';

export function listOf(path: string, contigs: readonly ContigSites[], skipped = new SiteLog()): SiteList {
  return { path, contigs, count: sum(contigs.map(({ positions }) => positions.length)), skipped };
}

/** The sites that a cohort has stored, as the list of the file at `path`. */
export function storedSiteList(
  path: string,
  { sites, contigs }: Pick<Cohort, 'sites' | 'contigs'>,
): SiteList {
  return listOf(
    path,
    contigs.map(({ sites: to }, i) => ContigSites.from(loadSites(sites, i, { from: 0, to }))),
  );
}

const widened = (region: Region, buffer: number): Region => ({
  contig: region.contig,
  start: Math.max(1, region.start - buffer),
  end: region.end + buffer,
});

/** What readers are to read: the region with its buffer. */
export function regionToRead({ region, buffer }: EvidenceRequest): string | Region | undefined {
  return region !== undefined && buffer ? widened(parseRegion(region), buffer) : region;
}

/** For each contig of a list, the sites that are modelled and those that are reported. */
export function boundsOf(list: SiteList, { region: text, buffer = 0 }: EvidenceRequest): Bounds[] {
  const region =
    text === undefined
      ? undefined
      : parseRegion(
          text,
          list.contigs.map(({ contig }) => contig),
        );
  return list.contigs.map(({ contig, positions }) => {
    const within = (part: Region | undefined): Span => {
      if (!part) return { from: 0, to: positions.length };
      if (part.contig !== contig) return { from: 0, to: 0 };
      return { from: lowerBound(positions, part.start), to: lowerBound(positions, part.end + 1) };
    };
    return { span: within(region && widened(region, buffer)), core: within(region) };
  });
}

/** The list without the contigs that no alignment file has: nothing could be said of them. */
export function onlyAligned(list: SiteList, lengths: ReadonlyMap<string, number>, warn: Warn): SiteList {
  const absent = list.contigs.filter(({ contig }) => !lengths.has(contig));
  for (const sites of absent) {
    const variants = () => range(0, sites.positions.length).map((site) => sites.variant(site));
    list.skipped.addMany('contig not in the alignments', sites.positions.length, variants);
  }
  if (absent.length > 0) {
    warn(`No alignment file has the contig ${listSome(absent.map(({ contig }) => contig))} of ${list.path}.`);
  }
  const beyond = list.contigs.find(
    ({ contig, positions }) => positions[positions.length - 1] > (lengths.get(contig) ?? Infinity),
  );
  if (beyond) {
    warn(
      `${list.path} has sites beyond the end of ${beyond.contig}, which has ${lengths.get(beyond.contig)} bases ` +
        'in the alignments. Check that both are of one assembly.',
    );
  }
  return listOf(
    list.path,
    list.contigs.filter(({ contig }) => lengths.has(contig)),
    list.skipped,
  );
}

/** The sites that any of several panels has, spelled as in the first that has each. */
export function unionOf(lists: readonly SiteList[], warn: Warn): SiteList {
  const [first] = lists;
  const contigs = new Map(first.contigs.map((sites) => [sites.contig, sites]));
  for (const { path, contigs: more } of lists.slice(1)) {
    const options = { wantedIn: path, availableIn: first.path, warn, optional: contigs.size === 0 };
    const spellings = matchContigs(
      more.map(({ contig }) => contig),
      [...contigs.keys()],
      options,
    );
    for (const sites of more) {
      const known = contigs.get(spellings.get(sites.contig) ?? sites.contig);
      contigs.set(known?.contig ?? sites.contig, known ? merged(known, sites) : sites);
    }
  }
  return listOf(first.path, [...contigs.values()], first.skipped);
}

function merged(a: ContigSites, b: ContigSites): ContigSites {
  const result = new ContigSites(a.contig);
  const take = (sites: ContigSites, site: number) => result.pushFrom(sites, site);
  const allelesOf = (sites: ContigSites, site: number) => {
    const alleles = [sites.allele(site, 0), sites.allele(site, 1)];
    // Only a SNP can be swapped: AT>A and A>AT are different variants.
    return (alleles.join('').length === 2 ? alleles.sort() : alleles).join();
  };
  const isTwin = (ours: number, theirs: number) => {
    const lengths = [a.lengthOf(ours), b.lengthOf(theirs)];
    return allelesOf(a, ours) === allelesOf(b, theirs) && (lengths.includes(0) || lengths[0] === lengths[1]);
  };
  const { positions } = a;
  let next = 0;
  b.positions.forEach((position, site) => {
    while (next < positions.length && positions[next] <= position) take(a, next++);
    const twins = range(lowerBound(positions, position), next);
    if (!twins.some((twin) => isTwin(twin, site))) take(b, site);
  });
  while (next < positions.length) take(a, next++);
  return result.trim();
}
