import { exchangeable, plausibleJunctions, type Origin, type Process } from '../process/process.ts';
import type { Cross } from './breeder-notation.ts';
import type { Design } from './code.ts';
import { LineageSolver, type Member } from './lineage.ts';
import { schemeJunctions } from './scheme.ts';

/** The process of a design's offspring. `founders` holds each founder's two haplotypes. */
export function designProcess(design: Design, founders: readonly Origin[]): Process {
  const haplotypes = [...new Set(founders.flat())];
  if (design.kind === 'summary') {
    return exchangeable(
      haplotypes,
      plausibleJunctions(haplotypes.length, design.inbreeding, design.expansion),
    );
  }
  if (design.kind === 'funnel') {
    const outbred = haplotypes.length > founders.length;
    return exchangeable(haplotypes, schemeJunctions(founders.length, outbred, design.matings));
  }

  const lineage: Member[] = founders.map((own) => ({ haplotypes: own }));
  const born = (mother: number, father: number) => lineage.push({ parents: [mother, father] }) - 1;
  const grow = (cross: Cross): number =>
    typeof cross === 'number' ? cross : born(grow(cross[0]), grow(cross[1]));
  let last = grow(design.cross);
  for (const mating of design.matings) {
    const member = lineage[last];
    last = born(last, mating === 'sib' && 'parents' in member ? born(...member.parents) : last);
  }
  return new LineageSolver(lineage).process(last, design.matings.includes('double'));
}
