// Viterbi's recursion over many haplotypes, a stretch at a time, to find those that fit the evidence best. Scores are integers
// whose low 12 bits are free, so that one maximum finds the best haplotype of a group together with its score.
import { at } from './layout';

const INDEX_MASK = 4095;

/** The addresses that src/sample/scan.ts writes, and says what each is, in this order. */
@unmanaged
export class Scan {
  haplotypeCount: usize;
  stretchCount: usize;
  groupCount: usize;
  keys: usize;
  keyStarts: usize;
  indices: usize;
  observed: usize;
  gains: usize;
  penalties: usize;
  groupStarts: usize;
  keyScores: usize;
  scores: usize;
  winners: usize;
}

function scoreKeys(scan: Scan, stretch: usize): void {
  const observed = load<u32>(scan.observed + 4 * stretch);
  const gains = scan.gains + 16 * 32 * stretch;
  const first = at(scan.keyStarts, stretch);
  for (let key = first; key < at(scan.keyStarts, stretch + 1); key++) {
    let score = i32x4.splat(0);
    for (let rest = load<u32>(scan.keys + 4 * key) & observed; rest != 0; rest &= rest - 1)
      score = i32x4.add(score, v128.load(gains + 16 * usize(ctz(rest))));
    v128.store(scan.keyScores + 16 * (key - first), score);
  }
}

export function scanPanel(scan: Scan, isBackward: bool): void {
  const scores = scan.scores;
  const keyScores = scan.keyScores;
  let best = i32x4.splat(0);
  memory.fill(scores, 0, 16 * scan.haplotypeCount);
  for (let walked: usize = 0; walked < scan.stretchCount; walked++) {
    const stretch = isBackward ? scan.stretchCount - 1 - walked : walked;
    const indices = scan.indices + 2 * stretch * scan.haplotypeCount;
    const offset = best;
    const floor = i32x4.sub(offset, v128.load32_splat(scan.penalties + 4 * stretch));
    scoreKeys(scan, stretch);
    best = i32x4.splat(i32.MIN_VALUE);
    for (let group: usize = 0; group < scan.groupCount; group++) {
      const from = at(scan.groupStarts, group);
      let index = i32x4.splat(0);
      let winner = i32x4.splat(i32.MIN_VALUE);
      for (let i = from, to = at(scan.groupStarts, group + 1); i < to; i++) {
        const before = i32x4.sub(i32x4.max_s(v128.load(scores + 16 * i), floor), offset);
        const score = i32x4.add(before, v128.load(keyScores + 16 * usize(load<u16>(indices + 2 * i))));
        v128.store(scores + 16 * i, score);
        winner = i32x4.max_s(winner, v128.or(score, index));
        index = i32x4.add(index, i32x4.splat(1));
      }
      v128.store(scan.winners + 16 * (stretch * scan.groupCount + group), winner);
      best = i32x4.max_s(best, v128.andnot(winner, i32x4.splat(INDEX_MASK)));
    }
  }
}
