import { lineY, ruleY } from '@observablehq/plot';
import { range, thinned, type ImputeSummary, type TrackBin } from '@weft/core';
import { greatest } from '../numbers.ts';
import { PLAIN } from '../plots/colors.ts';
import type { Figure } from '../plots/figure.ts';
import { genomeAxis, type GenomeAxis } from '../plots/genome-axis.ts';
import { MOST_SHARES, stack } from '../plots/stack.ts';
import { tableOf, type Section } from '../section.ts';

/** Founder usage and the switch rate along the genome. */
export function foundersSection({ track, founderNames, contigs }: ImputeSummary): Section {
  const genome = genomeAxis(contigs);
  const founders = greatest(track.map(({ usage = [] }) => usage.length));
  const names = range(0, founders).map((founder) => founderNames[founder] ?? `F${founder + 1}`);
  const shares = names.map(
    (name, founder) => [`USAGE_${name}`, ({ usage }: TrackBin) => usage?.[founder]] as const,
  );
  const table = tableOf('along-the-genome', track, {
    CHROM: ({ contig }) => contig,
    START: ({ start }) => start,
    END: ({ end }) => end,
    CM_PER_MB: ({ centimorgansPerMegabase }) => centimorgansPerMegabase,
    ...Object.fromEntries(shares),
  });
  return {
    title: 'Founders',
    figures: [usageFigure(track, names, genome), rateFigure(track, genome)],
    tables: [table],
  };
}

/** Both ends of each bin, so that it is drawn level across its width. */
function steps(bins: readonly TrackBin[], genome: GenomeAxis) {
  return bins.flatMap((bin) =>
    [bin.start, bin.end].map((position) => ({ bin, x: genome.at(bin.contig, position) })),
  );
}

function usageFigure(
  track: readonly TrackBin[],
  names: readonly string[],
  genome: GenomeAxis,
): Figure | undefined {
  if (names.length === 0) return undefined;
  const bins = thinned(
    track.filter(({ usage }) => usage),
    Math.ceil(MOST_SHARES / names.length),
  );
  const points = steps(bins, genome).map(({ x, bin }) => ({ x, shares: bin.usage ?? [] }));
  const { areas, legend } = stack(points, names);
  return {
    title: 'Founder usage',
    note: "Each founder's share of the cohort's haplotypes. Shares drift slowly in a population of few founders; one that is unused over a long stretch suggests too many.",
    legend,
    wide: true,
    options: {
      height: 250,
      x: genome.scale,
      y: { label: 'Share of haplotypes', domain: [0, 1] },
      marks: [areas, genome.borders],
    },
  };
}

function rateFigure(track: readonly TrackBin[], genome: GenomeAxis): Figure | undefined {
  const points = steps(
    track.filter((bin) => Number.isFinite(bin.centimorgansPerMegabase)),
    genome,
  );
  if (points.length === 0) return undefined;
  const rates = points.map(({ bin }) => bin.centimorgansPerMegabase);
  return {
    title: 'Switch rate',
    note: 'How often haplotypes change founder. A spike is a recombination hotspot, a fault in the assembly, or a place where the fit has exchanged two founders.',
    wide: true,
    options: {
      height: 230,
      x: genome.scale,
      y: { label: 'Fitted rate (cM/Mb)', zero: true, nice: true },
      marks: [
        genome.borders,
        ruleY([0]),
        lineY(points, { x: 'x', y: rates, z: points.map(({ bin }) => bin.contig), stroke: PLAIN }),
      ],
    },
  };
}
