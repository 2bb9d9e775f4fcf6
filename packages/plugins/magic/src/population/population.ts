import { range, UsageError, type Inputs, type Warn } from 'weft/plugin-kit';
import { parseDesign, type Design } from '../design/code.ts';
import { designProcess } from '../design/design-process.ts';
import type { MagicOptions } from '../options.ts';
import { exchangeable, junctionsOf, plausibleJunctions } from '../process/process.ts';
import type { Family } from './family.ts';
import {
  checkFounderCount,
  founderHaplotypes,
  haplotypeNames,
  notASample,
  parseFounders,
  type Founder,
  type Founders,
} from './founders.ts';
import { pedigreeFamilies, pedigreeFounders } from './pedigree.ts';

/** Who descends from whom, and how. */
export interface Population {
  readonly founders: Founders;
  /** The last has no list of offspring. */
  readonly families: readonly Family[];
}

type Known = Pick<Inputs, 'samples' | 'pedigree'>;

const FIRST_GUESS = { inbreeding: 0.6, expansion: 2 };

/** The founders that the options and inputs name. It throws if they do not fit together. */
export function findFounders(options: MagicOptions, { samples, pedigree }: Known): Founders {
  if (pedigree && options.design !== undefined) {
    throw new UsageError('--design and --pedigree both say how the population was made. Give one of them.');
  }
  const listed = options.founders === undefined ? undefined : parseFounders(options.founders, samples);
  const implied = pedigree
    ? pedigreeFounders(pedigree, samples, listed)
    : designFounders(
        options.design === undefined ? undefined : parseDesign(options.design, listed?.length),
        samples,
        listed,
      );
  const outbred = options.founderType === 'auto' ? implied.outbred : options.founderType === 'outbred';
  const founders = { members: implied.members, outbred };
  checkFounderCount(founders);
  return founders;
}

function designFounders(
  design: Design | undefined,
  samples: readonly string[],
  listed?: Founder[],
): Founders {
  if (!design) {
    if (listed) return { members: listed, outbred: false };
    throw new UsageError(
      'magic needs to know the founders. Give --founders (NA for each that was never genotyped), ' +
        '--design or --pedigree.',
    );
  }
  const { code, names, outbred } = design;
  if (listed && listed.length !== design.founderCount) {
    throw new UsageError(
      `The design '${code}' has ${design.founderCount} founders, but --founders names ${listed.length}. ` +
        'Name each one, with NA for one that was never genotyped, or change the design.',
    );
  }
  if (listed) {
    // Breeder notation may use the founders' own names, or stand-ins for them in order.
    const byName = names?.flatMap((name) => listed.filter((founder) => founder.name === name));
    return { members: byName?.length === listed.length ? byName : listed, outbred };
  }
  const missing = names?.find((name) => !samples.includes(name));
  if (missing !== undefined) throw notASample(missing, `the design '${code}'`, samples);
  const members =
    names?.map((name) => ({ name, samples: [name] })) ??
    range(0, Math.min(design.founderCount, 1000)).map((i) => ({ name: `founder${i + 1}`, samples: [] }));
  return { members, outbred };
}

/** The founders and the families of a run. */
export function findPopulation(options: MagicOptions, known: Known, warn: Warn): Population {
  const founders = findFounders(options, known);
  const haplotypes = range(0, haplotypeNames(founders).length);
  const guess = plausibleJunctions(haplotypes.length, FIRST_GUESS.inbreeding, FIRST_GUESS.expansion);
  const unknown = { name: 'unknown', process: exchangeable(haplotypes, guess), estimated: true };
  if (known.pedigree) {
    return {
      founders,
      families: [...pedigreeFamilies(known.pedigree, known.samples, founders, warn), unknown],
    };
  }
  if (options.design === undefined) return { founders, families: [unknown] };
  const design = parseDesign(options.design, founders.members.length);
  if (options.founders === undefined && !design.names) {
    warn('No --founders were named, so all are taken as never genotyped, and every sample as an offspring.');
  }
  return {
    founders,
    families: [
      {
        name: design.code,
        process: designProcess(design, founderHaplotypes(founders)),
        ...(design.kind === 'summary' && design.estimated && { estimated: true }),
      },
    ],
  };
}

/** Four generations of selfing give more. */
const INBRED = 0.9;

/** Whether the design or the pedigree makes inbred lines of all the offspring that it describes. */
export function expectsInbreds(options: MagicOptions, known: Known): boolean {
  const described = findPopulation(options, known, () => undefined).families.filter(
    ({ estimated }) => !estimated,
  );
  return described.length > 0 && described.every(({ process }) => junctionsOf(process).inbreeding >= INBRED);
}
