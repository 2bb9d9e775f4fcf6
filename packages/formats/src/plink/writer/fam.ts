import { WeftError, type Individual, type Pedigree } from '@weft/core';
import { parseSex } from '../../pedigree/entry.ts';
import { readSexes } from '../../ploidy/sexes.ts';
import { readTable } from '../../text/table.ts';

type Sex = Individual['sex'];

const SEX_CODES = { male: 1, female: 2, unknown: 0 };
const NO_PARENT = '0';
const NO_PHENOTYPE = -9;

/** The sexes in a file that ploidy rules go by. A label that only those rules know is no sex. */
export async function readFamSexes(path: string, samples: readonly string[]): Promise<Sex[]> {
  const anyLabel = new Set((await readTable(path, { minColumns: 2 })).flatMap(({ cells }) => cells));
  return (await readSexes(path, samples, [...anyLabel])).map((label) => parseSex(label) ?? 'unknown');
}

/** The lines of a .fam. `sexes` go before the pedigree's. It refuses names that PLINK would misread. */
export function famText(
  samples: readonly string[],
  pedigree: Pedigree = [],
  sexes: readonly Sex[] = [],
): string {
  const families = familiesOf(pedigree);
  const members = new Map(
    pedigree.flatMap(({ sample, replicates = [] }, i) =>
      [sample, ...replicates].map((own) => [own, i] as const),
    ),
  );
  const nameOf = ({ sample, name }: Individual) => (sample < 0 ? name : samples[sample]);
  const parent = (index = -1) => (index < 0 ? NO_PARENT : checked('parent', nameOf(pedigree[index])));
  const lines = samples.map((name, sample) => {
    checked('sample', name);
    const index = members.get(sample);
    const own = index === undefined ? undefined : pedigree[index];
    const family = index === undefined ? name : families[index];
    const sex = [sexes.at(sample), own?.sex].find((each) => each && each !== 'unknown') ?? 'unknown';
    const parents = [parent(own?.father), parent(own?.mother)];
    return [checked('family', family), name, ...parents, SEX_CODES[sex], NO_PHENOTYPE].join('\t');
  });
  return `${lines.join('\n')}\n`;
}

/** PLINK looks for a parent only within the child's family, so families that share a member become one. */
function familiesOf(pedigree: Pedigree): string[] {
  const earlier = pedigree.map((_, i) => i);
  const firstOf = (index: number) => {
    while (earlier[index] !== index) index = earlier[index] = earlier[earlier[index]];
    return index;
  };
  pedigree.forEach(({ father, mother }, child) => {
    for (const parent of [father, mother].filter((index) => index >= 0)) {
      const [a, b] = [firstOf(parent), firstOf(child)];
      earlier[Math.max(a, b)] = Math.min(a, b);
    }
  });
  return pedigree.map((_, i) => pedigree[firstOf(i)]).map(({ family, name }) => family ?? name);
}

function checked(kind: 'sample' | 'parent' | 'family', name: string): string {
  const refuse = (fault: string) =>
    new WeftError(
      `PLINK's .fam cannot hold the ${kind} name ${JSON.stringify(name)}: ${fault}. ` +
        `Rename it ${kind === 'sample' ? 'with --sample-names' : 'in the pedigree'}, or write another format.`,
    );
  if (/^$|[\s\p{Cc}]/u.test(name)) throw refuse('PLINK parts its columns at every space');
  if (name.startsWith('#')) throw refuse('a line that begins with # is a comment');
  if (name === NO_PARENT && kind !== 'family') throw refuse('0 stands for an unknown parent');
  return name;
}
