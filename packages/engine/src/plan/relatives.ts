// Members of the pedigree who are written although the input has no column or file of theirs.
import { countOf, listSome, UsageError, type Pedigree, type Warn } from '@weft/core';
import { readPedigree, withoutBystanders } from '@weft/formats/pedigree';
import type { Cohort } from '@weft/store';
import { MOST_SAMPLES } from '../session/limits.ts';

/** A job and every window carry the pedigree, so one of more members is cut down to the samples and their ancestors. */
const LARGE_PEDIGREE = 10_000;

/** Whom a run asks for, and whom its input has. */
export interface Asked {
  /** The input's samples that the run takes. */
  readonly samples: readonly string[];
  /** All of the input's. */
  readonly available: readonly string[];
  readonly named?: readonly string[];
  /** Whether every member without data is wanted. */
  readonly all?: boolean;
}

/** Reads a pedigree, and puts the members without data that are asked for after the samples. */
export async function readWithRelatives(
  path: string,
  { samples, available, named = [], all }: Asked,
  warn: Warn,
): Promise<{ samples: readonly string[]; pedigree: Pedigree }> {
  const inInput = new Set(available);
  const absent = [...new Set(named)].filter((name) => !inInput.has(name));
  const names = [...samples, ...absent];
  const warnings: string[] = [];
  const read = await readPedigree(path, names, (message) => warnings.push(message), samples.length);
  const linked = new Set(
    read
      .filter(({ sample }) => sample >= 0)
      .flatMap(({ sample, replicates = [] }) => [sample, ...replicates]),
  );
  const unknown = absent.filter((_, i) => !linked.has(samples.length + i));
  if (unknown.length > 0) {
    throw new UsageError(
      `--samples names ${listSome(unknown)}, but the input has only ${listSome(available)}, and ${path} has no such member. Correct or remove the name.`,
    );
  }
  for (const message of warnings) warn(message);
  if (!all)
    return { samples: names, pedigree: read.length > LARGE_PEDIGREE ? withoutBystanders(read) : read };

  // One whom --samples leaves out has data, and stays out.
  const taken = new Set([...available, ...absent]);
  const pedigree = read.map((one) =>
    one.sample >= 0 || taken.has(one.name) || taken.has(`${one.family}_${one.name}`)
      ? one
      : { ...one, sample: names.push(one.name) - 1 },
  );
  if (names.length > MOST_SAMPLES) {
    throw new UsageError(
      `With --ungenotyped, ${path} gives ${countOf(names.length)} samples, but a run takes at most ${countOf(MOST_SAMPLES)}. Name those that you want in --samples.`,
    );
  }
  return { samples: names, pedigree };
}

/** A member without data has no calls to show where it is haploid, so it goes by the samples of its sex. */
export function withPloidyOfSex(cohort: Cohort): Cohort {
  const { samples, pedigree = [], ungenotyped = 0 } = cohort;
  if (ungenotyped === 0) return cohort;
  const members = pedigree.filter(({ sample }) => sample >= 0);
  const isAdded = (sample: number) => sample >= samples.length - ungenotyped;
  const ploidies = cohort.ploidies.map((given) => {
    const lead = { male: 0, female: 0, unknown: 0 };
    for (const { sample, sex } of members) if (!isAdded(sample)) lead[sex] += given[sample] === 1 ? 1 : -1;
    const ploidy = given.slice();
    for (const { sample, sex } of members)
      if (isAdded(sample) && lead[sex] > 0) ploidy[sample] = Math.min(1, given[sample]);
    return ploidy;
  });
  return { ...cohort, ploidies };
}
