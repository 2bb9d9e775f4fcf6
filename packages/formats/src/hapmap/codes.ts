/** TASSEL's alleles: the bases, an insertion and a gap. */
export const ALLELES = 'ACGT+-';
export const GAP = ALLELES.indexOf('-');
export const BASES = 4;
/** An allele that was not called. */
export const NONE = 7;
/** The allele beside the gap in `0`, which only the site can tell. */
export const UNGAPPED = 6;
/** For what is no genotype. */
export const INVALID = 0xff;

const pack = (first: number, last: number) => (first << 3) | last;
const indexOf = (letter: string) => (ALLELES.includes(letter) ? ALLELES.indexOf(letter) : NONE);

export const MISSING = pack(NONE, NONE);
const IUPAC = { R: 'AG', Y: 'CT', S: 'CG', W: 'AT', K: 'GT', M: 'AC' };
/** B, D, H and V name three bases, and TASSEL's X and Z an allele that is undefined or rare. */
const UNCALLED = 'NXZ.?';

/** By the cell's first byte times 256 plus its second, or 0: two indices into {@link ALLELES}, three bits each. */
const CELLS = new Uint8Array(1 << 16).fill(INVALID);

function define(cell: string, first: number, last: number): void {
  for (const text of [cell, cell.toLowerCase()])
    CELLS[(text.charCodeAt(0) << 8) | (text.charCodeAt(1) || 0)] = pack(first, last);
}

for (const a of ALLELES + UNCALLED) {
  define(a, indexOf(a), indexOf(a));
  for (const b of ALLELES + UNCALLED) define(a + b, indexOf(a), indexOf(b));
}
for (const [code, [a, b]] of Object.entries(IUPAC)) define(code, indexOf(a), indexOf(b));
for (const code of ['B', 'V', 'H', 'D', 'NA']) define(code, NONE, NONE);
define('0', UNGAPPED, GAP);

/** The two alleles that a cell spells, as in `R`, `AG` or `A/G`. */
export function cellCode(bytes: Buffer, from: number, to: number): number {
  const length = to - from;
  if (length === 0) return MISSING;
  if (length > 3 || (length === 3 && bytes[from + 1] !== 0x2f)) return INVALID;
  return CELLS[(bytes[from] << 8) | (length > 1 ? bytes[to - 1] : 0)];
}
