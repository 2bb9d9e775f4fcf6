// How founder origins change along an offspring's two chromosomes. The haplotypes are the founders': one of an
// inbred founder, and two of an outbred one. Densities are per Morgan.

/** What sums a process up, whichever haplotypes are involved. */
export interface Junctions {
  /** The probability that both chromosomes have one haplotype (f). */
  readonly inbreeding: number;
  /** Both chromosomes change together (J1122). */
  readonly shared: number;
  /** One given chromosome leaves the other's haplotype (J1222); as many junctions join it. */
  readonly parting: number;
  /** One given chromosome changes, and differs from the other on both sides (J1232). */
  readonly apart: number;
}

/** A process that treats all its haplotypes alike. */
export interface ExchangeableProcess extends Junctions {
  readonly kind: 'exchangeable';
  readonly haplotypes: readonly number[];
}

/** The haplotypes of the maternal and the paternal chromosome. */
export type Origin = readonly [number, number];

/** A process spelt out haplotype by haplotype. */
export interface ExplicitProcess {
  readonly kind: 'explicit';
  readonly states: readonly { readonly origin: Origin; readonly probability: number }[];
  readonly junctions: readonly { readonly from: Origin; readonly to: Origin; readonly density: number }[];
}

export type Process = ExchangeableProcess | ExplicitProcess;

/** The most haplotypes that a population can have. */
export const MOST_HAPLOTYPES = 128;

/** An origin as one number. */
export const originKey = ([maternal, paternal]: Origin) => maternal * MOST_HAPLOTYPES + paternal;

/** The junctions on one chromosome (R). */
export function mapExpansion({ shared, parting, apart }: Junctions): number {
  return shared + 2 * parting + apart;
}

/** Which of {@link Junctions} a change of origin counts for, as a share: each is a mean over several kinds. */
export function junctionShare([a, b]: Origin, [c, d]: Origin): [keyof Junctions, number] {
  if (a === b && c === d) return ['shared', 1];
  return a === b || c === d ? ['parting', 1 / 4] : ['apart', 1 / 2];
}

/** The summary of any process, averaged over the two chromosomes. */
export function junctionsOf(process: Process): Junctions {
  if (process.kind === 'exchangeable') return process;
  const total = { inbreeding: 0, shared: 0, parting: 0, apart: 0 };
  for (const { origin, probability } of process.states) {
    if (origin[0] === origin[1]) total.inbreeding += probability;
  }
  for (const { from, to, density } of process.junctions) {
    const [kind, share] = junctionShare(from, to);
    total[kind] += share * density;
  }
  return total;
}

/** The haplotypes that a process can take, ascending. */
export function haplotypesOf(process: Process): readonly number[] {
  if (process.kind === 'exchangeable') return process.haplotypes;
  return [...new Set(process.states.flatMap(({ origin }) => origin))].sort((a, b) => a - b);
}

/** The process with its founders in any order. */
export function exchangeable(haplotypes: readonly number[], junctions: Junctions): ExchangeableProcess {
  const { inbreeding, shared, parting, apart } = junctions;
  return { kind: 'exchangeable', haplotypes, inbreeding, shared, parting, apart };
}

/**
 * Junctions for a population of which only inbreeding and map expansion are known. The split between the
 * kinds is exact for random mating and for complete inbreeding, and close to that of selfing in between.
 */
export function plausibleJunctions(haplotypeCount: number, inbreeding: number, expansion: number): Junctions {
  const excess = Math.max(0, (inbreeding - 1 / haplotypeCount) / (1 - 1 / haplotypeCount));
  const shared = expansion * excess ** 2;
  const apart =
    haplotypeCount > 2 ? expansion * (1 - excess) * (1 - 2 * Math.min(inbreeding, 1 / haplotypeCount)) : 0;
  return { inbreeding, shared, parting: (expansion - shared - apart) / 2, apart };
}
