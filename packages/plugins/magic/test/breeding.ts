// Gene dropping and sequencing, written apart from the model so that tests can hold it to them.
import { Random, range } from '@weft/core';

/** A chromosome is a list of `[end in Morgans, haplotype]`; an individual is two of them. */
export function breeder(seed: number, morgans = 1) {
  const random = new Random(seed);
  function gamete(parent) {
    const result = [];
    for (let from = 0, side = random.below(2); from < morgans; side = 1 - side) {
      const to = Math.min(morgans, from + random.exponential());
      const pieces = parent[side].filter(([end], i, all) => end > from && (all[i - 1]?.[0] ?? 0) < to);
      result.push(...pieces.map(([end, haplotype]) => [Math.min(end, to), haplotype]));
      from = to;
    }
    return result.filter(([, haplotype], i) => haplotype !== result[i + 1]?.[1]);
  }
  const founder = (a, b = a) => [[[morgans, a]], [[morgans, b]]];
  const cross = (mother, father) => [gamete(mother), gamete(father)];
  const selfed = (one, times) => (times === 0 ? one : selfed(cross(one, one), times - 1));
  const doubled = (one) => Array(2).fill(gamete(one));
  const sibMated = (mother, father, times) =>
    times === 0 ? cross(mother, father) : sibMated(cross(mother, father), cross(mother, father), times - 1);
  const pairOff = (stock, left) =>
    stock.length === left
      ? stock
      : pairOff(
          range(0, stock.length / 2).map((i) => cross(stock[2 * i], stock[2 * i + 1])),
          left,
        );
  const shuffled = (count) => random.shuffled(range(0, count)).map((haplotype) => founder(haplotype));
  const funnel = (count) => pairOff(shuffled(count), 1)[0];
  /** After random mating in an endless population, no two ancestors are related. */
  const intermated = (make, times) =>
    times === 0 ? make() : cross(intermated(make, times - 1), intermated(make, times - 1));
  return { random, founder, cross, selfed, doubled, sibMated, pairOff, shuffled, funnel, intermated };
}

export const haplotypeAt = (chromosome, place: number) => chromosome.find(([end]) => end >= place)[1];

/** Inbreeding and junction densities of individuals one Morgan long, each as its mean and standard error. */
export function measureJunctions(individuals) {
  const tallies = individuals.map(([maternal, paternal]) => {
    const tally = { inbreeding: 0, shared: 0, parting: 0, apart: 0 };
    const ends = [...new Set([...maternal, ...paternal].map(([end]) => end))].sort((a, b) => a - b);
    const same = ends.map((end) => haplotypeAt(maternal, end) === haplotypeAt(paternal, end));
    ends.forEach((end, i) => {
      if (same[i]) tally.inbreeding += end - (ends[i - 1] ?? 0);
      if (i === 0) return;
      if (same[i] && same[i - 1]) tally.shared++;
      else if (same[i] || same[i - 1]) tally.parting += 1 / 4;
      else tally.apart += 1 / 2;
    });
    return tally;
  });
  const mean = (values) => values.reduce((a, b) => a + b) / values.length;
  return Object.keys(tallies[0]).map((kind) => {
    const centre = mean(tallies.map((tally) => tally[kind]));
    const variance = mean(tallies.map((tally) => (tally[kind] - centre) ** 2));
    return { kind, mean: centre, error: Math.sqrt(variance / tallies.length) };
  });
}

/** Evenly spaced sites on one Morgan, at which the founders are not all alike, and each individual's haplotypes. */
export function paint(random: Random, haplotypeCount: number, siteCount: number, individuals) {
  const places = range(0, siteCount).map((site) => (site + 0.5) / siteCount);
  const alleles = places.map(() => {
    const carriers = random.shuffled(range(0, haplotypeCount)).slice(0, 1 + random.below(haplotypeCount - 1));
    return range(0, haplotypeCount).map((haplotype) => Number(carriers.includes(haplotype)));
  });
  const haplotypes = individuals.map((own) =>
    own.map((chromosome) => places.map((place, site) => alleles[site][haplotypeAt(chromosome, place)])),
  );
  const genotypes = haplotypes.map(([first, second]) => first.map((allele, site) => allele + second[site]));
  return { places, alleles, haplotypes, genotypes };
}

const READ_ERROR = 0.003;

/** The REF and ALT reads of a genotype. */
export function sequence(random: Random, genotype: number, depth: number): number[] {
  const counts = [0, 0];
  for (let x = random.exponential(); x < depth; x += random.exponential()) {
    counts[Number(random.uniform() < [READ_ERROR, 0.5, 1 - READ_ERROR][genotype])]++;
  }
  return counts;
}

export function likelihoodsOf([ref, alt]: number[]): number[] {
  const raw = [READ_ERROR, 0.5, 1 - READ_ERROR].map((share) => share ** alt * (1 - share) ** ref);
  return raw.map((value) => value / Math.max(...raw));
}

/** A window from `[sample][site][3]`, with its sites at `places`, 100 Mb to the Morgan. */
export function windowOf(samples: string[], places: number[], likelihoods: number[][][]) {
  return {
    sites: {
      contig: 'chr1',
      positions: Uint32Array.from(places, (place) => 1 + Math.round(1e8 * place)),
      ref: places.map(() => 'A'),
      alt: places.map(() => 'C'),
    },
    samples,
    ploidy: new Uint8Array(samples.length).fill(2),
    evidence: { form: 'likelihoods' as const, values: Float32Array.from(likelihoods.flat(2)) },
    panels: [],
  };
}
