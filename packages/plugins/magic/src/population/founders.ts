import { listSome, UsageError } from 'weft/plugin-kit';
import { MOST_HAPLOTYPES, type Origin } from '../process/process.ts';

/** A founder and the samples that were taken of it, which may be none. */
export interface Founder {
  readonly name: string;
  readonly samples: readonly string[];
  /** Its allele at every site, where genotypes are coded by founder: 0 for REF, 1 for ALT. */
  readonly allele?: number;
}

/** The founders of a population. */
export interface Founders {
  readonly members: readonly Founder[];
  /** If so, each has two haplotypes, else one. */
  readonly outbred: boolean;
}

const NEVER_GENOTYPED = ['NA', '?', '.', '-', ''];

/** Each founder's two haplotypes, which are the same if it is inbred. */
export function founderHaplotypes({ members, outbred }: Founders): Origin[] {
  return members.map((_, i) => (outbred ? [2 * i, 2 * i + 1] : [i, i]));
}

/** The name of each haplotype. */
export function haplotypeNames({ members, outbred }: Founders): string[] {
  return members.flatMap(({ name }) => (outbred ? [`${name}.1`, `${name}.2`] : [name]));
}

/** Reads `--founders`: entries `[NAME=]SAMPLE[+SAMPLE...]`, `[NAME=]NA`, `[NAME=]REF` or `[NAME=]ALT`, joined by commas. */
export function parseFounders(list: string, samples: readonly string[]): Founder[] {
  const known = new Set(samples);
  const founders = list.split(',').map((text, i): Founder => {
    const entry = text.trim();
    if (known.has(entry)) return { name: entry, samples: [entry] };
    const equals = entry.indexOf('=');
    const [name, rest] = [entry.slice(0, Math.max(0, equals)).trim(), entry.slice(equals + 1).trim()];
    if (known.has(rest)) return { name: name || rest, samples: [rest] };
    if (NEVER_GENOTYPED.includes(rest)) return { name: name || `founder${i + 1}`, samples: [] };
    if (rest === 'REF' || rest === 'ALT')
      return { name: name || rest, samples: [], allele: Number(rest === 'ALT') };
    const own = rest.split('+').map((sample) => sample.trim());
    const missing = own.find((sample) => !known.has(sample));
    if (missing !== undefined) throw notASample(missing, '--founders', samples);
    return { name: name || own[0], samples: own };
  });
  const twice =
    firstRepeat(founders.flatMap((founder) => founder.samples)) ??
    firstRepeat(founders.map(({ name }) => name));
  if (twice !== undefined) throw new UsageError(`--founders names '${twice}' twice. Name each founder once.`);
  return founders;
}

const firstRepeat = (names: readonly string[]) => names.find((name, i) => names.indexOf(name) < i);

/** The error for a founder that `source` names and the input lacks. */
export function notASample(name: string, source: string, samples: readonly string[]): UsageError {
  const similar = samples.filter((sample) => name && sample.toLowerCase().includes(name.toLowerCase()));
  const hint =
    similar.length > 0 ? `Similar names: ${listSome(similar)}` : `Its samples: ${listSome(samples)}`;
  return new UsageError(
    `The founder '${name}' of ${source} is not in the input. ${hint}. ` +
      `For a founder that was never genotyped, write ${name || 'NAME'}=NA in --founders.`,
  );
}

/** Refuses founders that leave nothing to infer, or too much. */
export function checkFounderCount(founders: Founders): void {
  const haplotypeCount = haplotypeNames(founders).length;
  if (haplotypeCount < 2) {
    throw new UsageError(
      'One inbred founder cannot make a cross. Name all the founders, or give --founder-type outbred.',
    );
  }
  if (haplotypeCount > MOST_HAPLOTYPES) {
    throw new UsageError(
      `The population has ${haplotypeCount} founder haplotypes, and magic takes at most ${MOST_HAPLOTYPES}. ` +
        'Impute its families apart, or use --model stitch.',
    );
  }
}
