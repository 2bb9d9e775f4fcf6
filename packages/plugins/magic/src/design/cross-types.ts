// The cross types of R/qtl and R/qtl2, as design codes.

/** R/qtl takes recombinant inbred lines to be fully inbred. So many generations make them that. */
const [SELFED, SIB_MATED] = ['self20', 'sib80'];

const FIXED: Readonly<Record<string, string>> = {
  bc: 'bc1',
  haploid: '2ril-dh',
  '4way': '4ril',
  riself: `2ril-${SELFED}`,
  riself4: `4ril-${SELFED}`,
  riself8: `8ril-${SELFED}`,
  riself16: `16ril-${SELFED}`,
  risib: `2ril-${SIB_MATED}`,
  risib4: `4ril-${SIB_MATED}`,
  risib8: `8ril-${SIB_MATED}`,
  magic19: `19ril-rm3-${SELFED}`,
};

/** A type whose junctions depend on a number of generations, counted as R/qtl2's `cross_info` does. */
interface Outbreeding {
  readonly founderCount?: number;
  readonly inbred?: boolean;
  readonly code: (generations: number, founderCount: number) => string;
}

/** R/qtl2's general types have one chance of a junction in each generation. */
const general = (inbred: boolean): Outbreeding => ({
  inbred,
  code: (generations, founderCount) =>
    `nfounder=${founderCount}||ibd=${inbred ? 1 : 1 / founderCount}||mapexpansion=${generations * (1 - 1 / founderCount)}`,
});

const OUTBREEDING: Readonly<Record<string, Outbreeding>> = {
  ail: { founderCount: 2, code: (generations) => `2ril-rm${Math.max(1, generations - 1)}` },
  ail3: { founderCount: 3, code: (generations) => `3ril-rm${Math.max(1, generations - 1)}` },
  dh6: { founderCount: 6, inbred: true, code: (generations) => `6ril-rm${Math.max(1, generations - 2)}-dh` },
  // The Diversity Outbred mice came from lines of the Collaborative Cross, which were inbred for about six generations.
  do: { founderCount: 8, code: (generations) => `8ril-sib6-rm${generations}` },
  hs: { founderCount: 8, code: (generations) => `8ril-sib1-rm${generations}` },
  genail: general(false),
  genril: general(true),
};

/** Why each of the other types has no code, and what to do. */
const REFUSED: readonly (readonly [RegExp, string])[] = [
  [/^(do|hs)f1$/, 'has one chromosome from a ninth founder. Give --pedigree, or use --model stitch'],
  [/^(f2|ail3?|do|hs)pk$/, 'is for genotypes of known phase. Give the type without pk'],
  [/^bcsft$/, 'does not say its generations. Give them, as in bc2-self3'],
  [
    /^gen[ar]il(-gen\d+)?$/,
    'does not say how many founders it has. Add their number, as in genril8, or give --founders',
  ],
];

/** What a cross type stands for: a code; founders and inbreeding alone; or the reason why it cannot be modelled. */
export type CrossType =
  | { readonly code: string }
  | { readonly founderCount: number; readonly inbreeding: number }
  | { readonly refusal: string };

/** Reads a type such as `riself8`, `do` or `do-gen12`; undefined for any other text. `listed` counts `--founders`. */
export function parseCrossType(text: string, listed?: number): CrossType | undefined {
  if (Object.hasOwn(FIXED, text)) return { code: FIXED[text] };
  const [, name = '', count, generations] =
    /^(gen[ar]il|ail3?|dh6|do|hs)(?:(?<=gen.il)(\d+))?(?:-gen(\d+))?$/.exec(text) ?? [];
  const type = name ? OUTBREEDING[name] : undefined;
  const founderCount = type?.founderCount ?? (count ? Number(count) : listed);
  if (type && founderCount !== undefined) {
    return generations
      ? { code: type.code(Number(generations), founderCount) }
      : { founderCount, inbreeding: type.inbred ? 1 : 1 / founderCount };
  }
  const refusal = REFUSED.find(([pattern]) => pattern.test(text))?.[1];
  return refusal === undefined ? undefined : { refusal };
}
