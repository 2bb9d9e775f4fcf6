import { line, ruleY } from '@observablehq/plot';
import { countOf, type ImputeSummary } from '@weft/core';
import { genomeAxis } from '../plots/genome-axis.ts';
import { DASHED, diagonal } from '../plots/guides.ts';
import { scatter } from '../plots/scatter.ts';
import { tableOf, type Section } from '../section.ts';
import { LEAST_INFO } from '../verdict/impute.ts';

const UNIT = [0, 1];

/** INFO and allele frequencies, by site. */
export function sitesSection({ sitePoints, frequencyBins, sites, contigs }: ImputeSummary): Section {
  const shown =
    sitePoints.length < sites ? ` ${countOf(sitePoints.length)} evenly spread sites are drawn.` : '';
  const bins = frequencyBins.filter((bin) => bin.sites > 0);
  const threshold = ruleY([LEAST_INFO], DASHED);
  const means = bins.map(({ from, to, meanInfo }) => [(from + Math.min(0.5, to)) / 2, meanInfo]);
  const genome = genomeAxis(contigs);
  const figures = [
    scatter(
      {
        title: 'INFO against frequency',
        note: `INFO is the model's own view of how well a site is imputed. The solid line is the mean, and sites below the dashed one are best dropped.${shown}`,
      },
      sitePoints.map(({ frequency, info }) => ({ x: Math.min(frequency, 1 - frequency), y: info })),
      { x: { label: 'Minor allele frequency', domain: [0, 0.5] }, y: { label: 'INFO_SCORE', domain: UNIT } },
      [threshold, line(means, { stroke: 'black' })],
    ),
    scatter(
      {
        title: 'Imputed against pile-up frequency',
        note: 'Sites should scatter evenly about the diagonal, the more tightly the more reads they have. One far from it is often mismapped, or not a real variant.',
      },
      sitePoints.map(({ frequency, pileupFrequency = NaN }) => ({ x: pileupFrequency, y: frequency })),
      {
        x: { label: 'ALT frequency in the input', domain: UNIT },
        y: { label: 'Imputed ALT frequency', domain: UNIT },
      },
      [diagonal(UNIT)],
    ),
    scatter(
      {
        title: 'INFO along the genome',
        note: 'A dip over a whole stretch points to few reads, repeats, or a poor fit there.',
        wide: true,
      },
      sitePoints.map(({ contig, position, info }) => ({ x: genome.at(contig, position), y: info })),
      { height: 230, x: genome.scale, y: { label: 'INFO_SCORE', domain: UNIT } },
      [genome.borders, threshold],
    ),
  ];
  const tables = [
    tableOf('info-by-frequency', bins, {
      MAF_FROM: ({ from }) => from,
      MAF_TO: ({ to }) => to,
      SITES: (bin) => bin.sites,
      MEAN_INFO: ({ meanInfo }) => meanInfo,
      GOOD_SITES: ({ goodSites }) => goodSites,
    }),
    tableOf('sites', sitePoints, {
      CHROM: ({ contig }) => contig,
      POS: ({ position }) => position,
      EAF: ({ frequency }) => frequency,
      PAF: ({ pileupFrequency }) => pileupFrequency,
      INFO_SCORE: ({ info }) => info,
      HWE: ({ hwe }) => hwe,
    }),
  ];
  return { title: 'Sites', figures, tables };
}
