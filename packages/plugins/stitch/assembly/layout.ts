// Sizes and addresses of one call. A row holds one float per founder, padded to whole vectors. A matrix over
// founder pairs is symmetric, so it holds only the 4 x 4 tiles on and above the diagonal, row by row.

export let binCount: usize = 0;
export let rowBytes: usize = 0;
export let matrixBytes: usize = 0;
export let fragmentFloor: f32 = 0;

export let founderAlleles: usize = 0;
export let switchProbabilities: usize = 0;
export let switchTargets: usize = 0;

export function setChain(
  bins: usize,
  row: usize,
  matrix: usize,
  floor: f32,
  alleles: usize,
  probabilities: usize,
  targets: usize,
): void {
  binCount = bins;
  rowBytes = row;
  matrixBytes = matrix;
  fragmentFloor = floor;
  founderAlleles = alleles;
  switchProbabilities = probabilities;
  switchTargets = targets;
}

/** By an observation's low nine bits: its likelihood given REF, and what ALT adds to that. */
export let baseLikelihoods: usize = 0;
/** The first fragment of each bin, and the first observation of each fragment. */
export let binOffsets: usize = 0;
export let fragmentOffsets: usize = 0;
export let observations: usize = 0;
/** Whether the sample has genotype likelihoods, of which `scoreCells` makes the lists. */
export let hasCells: bool = false;

export function setLikelihoodTable(table: usize): void {
  baseLikelihoods = table;
}

export function setSample(bins: usize, fragments: usize, packed: usize, cells: bool): void {
  hasCells = cells;
  binOffsets = bins;
  fragmentOffsets = fragments;
  observations = packed;
}

/** A row per fragment: its likelihood under each founder, and each founder's share of it. */
export let fragmentRows: usize = 0;
export let shareRows: usize = 0;
/** A float per fragment, for the pseudo-haploid chain: its likelihood under the other haplotype. */
export let otherLikelihoods: usize = 0;
/** A matrix or a row per bin. The backward pass turns `states` from forward probabilities into posteriors. */
export let emissions: usize = 0;
export let states: usize = 0;
/** A row per bin: the normalised row sums of the forward matrix. */
export let forwardSums: usize = 0;
/** A float per bin: one over the total of its forward probabilities. */
export let inverseTotals: usize = 0;
/** A matrix and four rows. */
export let work: usize = 0;

export function setScratch(
  fragments: usize,
  shares: usize,
  others: usize,
  emission: usize,
  state: usize,
  sums: usize,
  inverses: usize,
  spare: usize,
): void {
  fragmentRows = fragments;
  shareRows = shares;
  otherLikelihoods = others;
  emissions = emission;
  states = state;
  forwardSums = sums;
  inverseTotals = inverses;
  work = spare;
}

/** Expected counts, summed over samples: a row per site, twice, and a row per bin. */
export let altReads: usize = 0;
export let allReads: usize = 0;
export let switches: usize = 0;
/** Two doubles per bin: a running product of likelihoods, and the logarithm of what was taken out of it. */
export let binLikelihoods: usize = 0;

/** If not 0, two more rows per site: the sums of the squares of each read's ALT share and REF share. */
export let altSquares: usize = 0;
export let refSquares: usize = 0;

export function setSquares(alt: usize, ref: usize): void {
  altSquares = alt;
  refSquares = ref;
}

export function setCounts(alt: usize, all: usize, switched: usize, likelihoods: usize): void {
  altReads = alt;
  allReads = all;
  switches = switched;
  binLikelihoods = likelihoods;
}
