import { counted, countOf, sum, type FaultSummary } from '@weft/core';
import { scatter } from '../plots/scatter.ts';
import { tableOf, type Section } from '../section.ts';
import type { Sample } from '../verdict/outliers.ts';
import { percent, shortened } from '../words.ts';

/** Repeats, mixed and duplicate samples, and reference bias. */
export function faultsSection(faults: FaultSummary, samples: readonly Sample[], sites: number): Section {
  const { filteredSites, mixtures, duplicates, referenceBias, temperedShare } = faults;
  const filtered = Object.entries(filteredSites);
  const total = sum(Object.values(filteredSites));
  const mixed = new Set(mixtures);
  const lines = [
    total > 0 &&
      `The reads of ${counted(total, 'site')} (${percent(total / sites)}) fit no diploid genotypes, and those sites are not PASS: ` +
        `${filtered.map(([filter, own]) => `${countOf(own)} ${filter}`).join(', ')}.`,
    mixed.size > 0 &&
      `There are clear signs of foreign reads in ${counted(mixed.size, 'sample')}. The genotypes allow for them.`,
    duplicates.length > 0 &&
      `The genotypes are the same in ${counted(duplicates.length, 'pair')} of samples.`,
    referenceBias &&
      `Heterozygotes show ALT in ${percent(referenceBias.altShare)} of their reads` +
        (referenceBias.isClear ? ', a bias for which the genotypes allow.' : ', which is no clear bias.'),
    temperedShare > 0 &&
      `At ${percent(temperedShare)} of the sites the haplotypes told less than the model believed, so each site's frequency was given more weight.`,
  ];
  const shares = scatter(
    {
      title: 'Foreign reads by sample',
      note: "The share of a sample's reads that its own haplotypes do not explain, beyond what is usual in the cohort. A doubtful share is drawn towards 0.",
    },
    samples.map(({ name, depth, contamination = NaN }) => ({
      x: depth,
      y: 100 * contamination,
      name: shortened(name, 40),
      flagged: mixed.has(name),
    })),
    { x: { label: 'Usable depth at the sites' }, y: { label: 'Foreign reads (%)', domain: [0, 50] } },
  );
  const pairs = tableOf('duplicates', duplicates, { SAMPLE: ([a]) => a, SAME_AS: ([, b]) => b });
  return {
    title: 'Faults of the reads',
    lines: lines.filter((line) => typeof line === 'string'),
    figures: [shares],
    tables: [{ ...pairs, title: 'Samples with the same genotypes' }],
  };
}
