// For pedigrees too intermated for the exact recursion. Their founders are close to exchangeable, so four
// numbers describe them, and a little simulation finds those.
import { Random } from 'weft/plugin-kit';
import { junctionShare, type Junctions, type Origin } from '../process/process.ts';
import type { Lineage } from './lineage.ts';

/** A chromosome of one Morgan, as its stretches from left to right. */
type Mosaic = readonly { readonly end: number; readonly haplotype: number }[];

const REPLICATES = 200;
/** The estimate belongs to the pedigree, so it must not differ between runs or contigs. */
const SEED = 1;

/** The mean junctions of each group of members. */
export function dropGenes(lineage: Lineage, groups: readonly (readonly number[])[]): Junctions[] {
  const random = new Random(SEED);
  const totals = groups.map(() => ({ inbreeding: 0, shared: 0, parting: 0, apart: 0 }));
  for (let replicate = 0; replicate < REPLICATES; replicate++) {
    const genomes: Mosaic[][] = [];
    for (const member of lineage) {
      genomes.push(
        'haplotypes' in member
          ? member.haplotypes.map((haplotype) => [{ end: 1, haplotype }])
          : member.parents.map((parent) => gamete(genomes[parent], random)),
      );
    }
    groups.forEach((group, i) => {
      for (const member of group) tally(genomes[member], 1 / (REPLICATES * group.length), totals[i]);
    });
  }
  return totals;
}

function gamete(parent: readonly Mosaic[], random: Random): Mosaic {
  const result: Mosaic[number][] = [];
  for (let from = 0, side = random.below(2); from < 1; side = 1 - side) {
    const to = Math.min(1, from + random.exponential());
    for (const { end, haplotype } of parent[side]) {
      if (end <= from) continue;
      if (result.at(-1)?.haplotype === haplotype) result.pop();
      result.push({ end: Math.min(end, to), haplotype });
      if (end >= to) break;
    }
    from = to;
  }
  return result;
}

function tally([maternal, paternal]: Mosaic[], weight: number, total: Record<keyof Junctions, number>) {
  let before: Origin | undefined;
  for (let m = 0, p = 0, from = 0; from < 1;) {
    const origin: Origin = [maternal[m].haplotype, paternal[p].haplotype];
    const to = Math.min(maternal[m].end, paternal[p].end);
    if (origin[0] === origin[1]) total.inbreeding += weight * (to - from);
    if (before) {
      const [kind, share] = junctionShare(before, origin);
      total[kind] += weight * share;
    }
    if (maternal[m].end === to) m++;
    if (paternal[p].end === to) p++;
    [before, from] = [origin, to];
  }
}
