import type { Warn } from 'weft/plugin-kit';
import { exchangeable, type Process } from '../process/process.ts';
import { dropGenes } from './gene-drop.ts';
import { LineageSolver, TooIntricate, type Lineage } from './lineage.ts';

/** The sums that one pedigree may take: a few seconds' worth. */
const ALLOWANCE = 10_000_000;

/** What tells members apart without solving for them. */
interface Descent {
  /** Equal for full sibs, and for the lines selfed equally often from them. */
  readonly kin: string;
  readonly generation: number;
  readonly haplotypes: readonly number[];
}

function descents(lineage: Lineage): Descent[] {
  const result: Descent[] = [];
  for (const member of lineage) {
    if ('haplotypes' in member) {
      result.push({
        kin: member.haplotypes.join(),
        generation: 0,
        haplotypes: [...new Set(member.haplotypes)],
      });
      continue;
    }
    const [mother, father] = member.parents.map((parent) => result[parent]);
    result.push({
      kin: mother === father ? `${mother.kin}s` : member.parents.join('x'),
      generation: 1 + Math.max(mother.generation, father.generation),
      haplotypes: [...new Set([...mother.haplotypes, ...father.haplotypes])].sort((a, b) => a - b),
    });
  }
  return result;
}

/** The process of each of `members`: exact as long as the recursion's allowance lasts, then simulated. */
export function memberProcesses(
  lineage: Lineage,
  members: readonly number[],
  warn: Warn,
  allowance = ALLOWANCE,
): Process[] {
  const descent = descents(lineage);
  const solver = new LineageSolver(lineage, allowance);
  const byKin = new Map<string, Process>();
  const unsolved = new Map<string, number[]>();
  for (const member of members) {
    const { kin, generation, haplotypes } = descent[member];
    try {
      if (!byKin.has(kin)) byKin.set(kin, solver.process(member));
    } catch (error) {
      if (!(error instanceof TooIntricate)) throw error;
      const key = [generation, ...haplotypes].join();
      unsolved.set(key, [...(unsolved.get(key) ?? []), member]);
    }
  }
  const groups = [...unsolved.values()];
  if (groups.length > 0) {
    warn(
      `The pedigree is too intermated to solve exactly for ${groups.flat().length} offspring. ` +
        'Their inbreeding and map expansion come from gene dropping, with their founders taken as exchangeable.',
    );
    dropGenes(lineage, groups).forEach((junctions, i) => {
      const process = exchangeable(descent[groups[i][0]].haplotypes, junctions);
      for (const member of groups[i]) byKin.set(descent[member].kin, process);
    });
  }
  return members.flatMap((member) => byKin.get(descent[member].kin) ?? []);
}
