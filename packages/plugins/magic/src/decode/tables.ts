import {
  argmax,
  range,
  type GenotypeLikelihoods,
  type TableRow,
  type TableSpec,
  type Window,
} from 'weft/plugin-kit';
import type { CrossParameters } from '../fit/fit.ts';
import { markerFlagAt } from '../fit/marker-flags.ts';
import type { Verdict } from '../fit/offspring-faults.ts';
import type { MagicOptions } from '../options.ts';
import { modelOf, underModel } from '../process/models.ts';
import { junctionsOf, mapExpansion } from '../process/process.ts';

export const TABLES = {
  origins: {
    summary: "each offspring's probability of each pair of founders, at each site",
    bySample: true,
    columns: ['ORIGIN1', 'ORIGIN2', 'PROBABILITY'],
  },
  suspects: {
    summary: 'observed genotypes, of founders and offspring, that are probably wrong',
    bySample: true,
    columns: ['OBSERVED', 'IMPUTED', 'PROBABILITY'],
  },
  markers: {
    summary: "each marker's error rate and allele bias, with a flag on noisy, biased and misplaced ones",
    bySample: false,
    columns: ['ID', 'ERROR_RATE', 'FLAG', 'ALT_SHARE'],
  },
  offspring: {
    summary: "each offspring's rates of mixed, foreign and lost alleles, once for each contig",
    bySample: true,
    columns: ['MIXTURE', 'FOREIGN', 'DROPOUT', 'FLAG'],
  },
  families: {
    summary: "each family's process model, inbreeding and junction densities, once for each contig",
    bySample: false,
    columns: ['FAMILY', 'SOURCE', 'PROCESS', 'INBREEDING', 'MAP_EXPANSION', 'J1122', 'J1222', 'J1232'],
  },
} as const satisfies Record<string, TableSpec>;

/** Data rule a genotype out when it explains them this much worse than the best. */
export const RULED_OUT = 0.05;

export const rounded = (value: number) => Number(value.toFixed(6));

export function markerRows(parameters: CrossParameters, { sites }: Window): TableRow[] {
  return Array.from(parameters.errorRates, (rate, site) => {
    const verdict = Number.isNaN(rate) ? ['.', '.'] : [rounded(rate), markerFlagAt(parameters, site)];
    const share = parameters.altShares?.[site] ?? NaN;
    return {
      site,
      cells: [sites.ids?.[site] ?? '.', ...verdict, Number.isNaN(share) ? '.' : rounded(share)],
    };
  });
}

export function faultRow(sample: number, { mixture, foreign, dropout, flag }: Verdict): TableRow {
  return { site: 0, sample, cells: [...[mixture, foreign, dropout].map(rounded), flag] };
}

export function familyRows({ population, present }: CrossParameters, options: MagicOptions): TableRow[] {
  return present.map((index) => {
    const family = population.families[index];
    const model = modelOf(family, options.process);
    const junctions = junctionsOf(underModel(family.process, model));
    const { inbreeding, shared, parting, apart } = junctions;
    const figures = [inbreeding, mapExpansion(junctions), shared, parting, apart].map(rounded);
    return { site: 0, cells: [family.name, family.estimated ? 'estimated' : 'given', model, ...figures] };
  });
}

/** The sites where one sample's own data rule out the genotype that it probably has. */
export function suspectRows(
  { evidence, ploidy, sites }: Window<GenotypeLikelihoods>,
  sample: number,
  probabilities: Float32Array,
  threshold: number,
): TableRow[] {
  const siteCount = sites.positions.length;
  const haploid = ploidy[sample] === 1;
  const names = haploid ? ['0', '.', '1'] : ['0/0', '0/1', '1/1'];
  const own = evidence.values.subarray(3 * sample * siteCount, 3 * (sample + 1) * siteCount);
  const rows: TableRow[] = [];
  for (let at = 0; at < own.length; at++) {
    if (own[at] >= RULED_OUT || probabilities[at] <= threshold) continue;
    const site = Math.floor(at / 3);
    const data = own.subarray(3 * site, 3 * site + 3);
    const possible = range(0, 3).filter((genotype) => data[genotype] >= RULED_OUT);
    const halfCall = !haploid && possible.length > 1 && possible.includes(1);
    const observed = halfCall ? (possible.includes(0) ? '0/.' : './1') : names[argmax(data)];
    rows.push({ site, sample, cells: [observed, names[at % 3], rounded(probabilities[at])] });
  }
  return rows;
}
