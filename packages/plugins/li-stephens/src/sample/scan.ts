// A chain that lacks the right haplotype imputes a wrong one, whose neighbours in the PBWT are wrong as well. So haplotypes
// are also sought by the evidence itself, among a bounded number of them.
import { clamp, lazyKernel, lowerBound, range, type Random } from 'weft/plugin-kit';
import binary from '../../build/li-stephens.wasm.js';
import type { Pbwt } from '../panel/pbwt.ts';
import type { Reference } from '../panel/reference.ts';
import type { Hidden } from './hidden.ts';
import { LANES } from './kernel.ts';

/** An instance of its own, so that the panel stays in it from one sample to the next. */
const openKernel = lazyKernel<{ scanPanel(scan: number, isBackward: boolean): void }>(binary);

const INDEX_BITS = 12;
const PER_NAT = 16;
// These were tuned on the development panels.
/** Each gives its best haplotype. More would crowd good ones out of the states. */
const GROUPS = 8;
/** The other haplotype may be wrong. */
const DOUBT = 0.03;
const LEAST_LIKELIHOOD = 0.002;
/** How far behind the best of all a group's best may be, in nats. */
const MOST_LOSS = 6;

const scoreOf = (nats: number) => Math.round(PER_NAT * nats) << INDEX_BITS;

function load(reference: Reference, { scanned, bits, bitStarts }: Pbwt) {
  const { centimorgans, firstBit, switchRate } = reference;
  const kernel = openKernel();
  const stretchCount = bitStarts.length - 1;
  const haplotypeCount = scanned.haplotypes.length;
  const penalties = Int32Array.from(range(0, stretchCount), (stretch) => {
    const [from, to] = [bitStarts[stretch], bitStarts[stretch + 1]];
    const length =
      to > from ? centimorgans[bits[to - 1] - firstBit] - centimorgans[bits[from] - firstBit] : 0;
    return scoreOf(Math.log(haplotypeCount * (1 + 1 / (switchRate * length + 1e-3))));
  });
  // The fields of `Scan` in `assembly/scan.ts`, in its order.
  const at = {
    ...{ haplotypeCount, stretchCount, groupCount: GROUPS + 1 },
    keys: kernel.put(scanned.keys),
    keyStarts: kernel.put(scanned.keyStarts),
    indices: kernel.put(scanned.indices),
    // By stretch, the sites that have evidence; and `[stretch][site][lane]`, what ALT gains there.
    observed: kernel.reserve(4 * stretchCount),
    gains: kernel.reserve(16 * 32 * stretchCount),
    penalties: kernel.put(penalties),
    groupStarts: kernel.reserve(4 * (GROUPS + 2)),
    keyScores: kernel.reserve(16 * haplotypeCount),
    scores: kernel.reserve(16 * haplotypeCount),
    // `[stretch][group][lane]`
    winners: kernel.reserve(16 * stretchCount * (GROUPS + 1)),
  };
  return { kernel, at, scan: kernel.put(Uint32Array.from(Object.values(at))), of: new WeakRef(reference) };
}

/** A hidden haplotype would win, and leave all others too far behind. So it takes a stand-in's keys; this gives the cells that changed. */
function hide(indices: Uint16Array, { scanned, stretchStarts }: Pbwt, hidden: Hidden): number[] {
  const { haplotypes } = scanned;
  const changed: number[] = [];
  for (const [haplotype, spans] of [...hidden.found]) {
    const column = lowerBound(haplotypes, haplotype);
    for (const span of haplotypes[column] === haplotype ? spans : []) {
      const standIn = Math.min(haplotypes.length - 1, lowerBound(haplotypes, hidden.standIn(span)));
      for (
        let stretch = lowerBound(stretchStarts, span.from + 1) - 1;
        stretchStarts[stretch] < span.to;
        stretch++
      ) {
        const row = stretch * haplotypes.length;
        indices[row + column] = scanned.indices[row + standIn];
        changed.push(row + column);
      }
    }
  }
  return changed;
}

let loaded: ReturnType<typeof load> | undefined;

/**
 * Adds to each stretch's list the haplotypes that fit `own` likelihoods best, as partners of the chains' haplotypes, which
 * `alts` has; or without those, of a random one.
 */
export function addBestFitting(
  wanted: number[][],
  reference: Reference,
  pbwt: Pbwt,
  {
    own,
    hidden,
    alts,
    random,
    isBackward,
  }: { own: Float32Array; hidden: Hidden; alts?: Float32Array; random: Random; isBackward: boolean },
): void {
  const { scanned, bits, bitStarts } = pbwt;
  if (loaded?.of.deref() !== reference) loaded = load(reference, pbwt);
  const { kernel, at, scan } = loaded;
  const { stretchCount, haplotypeCount, groupCount } = at;
  const observed = kernel.view(Uint32Array, at.observed, stretchCount).fill(0);
  const gains = kernel.view(Int32Array, at.gains, LANES * 32 * stretchCount);
  for (let stretch = 0; stretch < stretchCount; stretch++) {
    for (let i = bitStarts[stretch], place = 0; i < bitStarts[stretch + 1]; i++, place++) {
      const site = 3 * (bits[i] - reference.firstBit);
      const [ref, het, alt] = [own[site], own[site + 1], own[site + 2]];
      if (ref === het && het === alt) continue;
      observed[stretch] |= 1 << place;
      const frequency = reference.altCounts[bits[i]] / reference.haplotypeCount;
      for (let lane = 0; lane < LANES; lane++) {
        const other = alts ? (1 - DOUBT) * alts[LANES * bits[i] + (lane ^ 1)] + DOUBT * frequency : frequency;
        const ratio =
          (LEAST_LIKELIHOOD + het + other * (alt - het)) / (LEAST_LIKELIHOOD + ref + other * (het - ref));
        gains[LANES * (32 * stretch + place) + lane] = scoreOf(Math.log(ratio));
      }
    }
  }
  // Only a group's best is found, so the groups shift from one scan to the next.
  const shift = random.uniform();
  const starts = range(0, groupCount + 1).map((group) =>
    clamp(Math.ceil(((group - shift) * haplotypeCount) / GROUPS), 0, haplotypeCount),
  );
  kernel.view(Uint32Array, at.groupStarts, starts.length).set(starts);
  const indices = kernel.view(Uint16Array, at.indices, scanned.indices.length);
  const changed = hide(indices, pbwt, hidden);
  kernel.exports.scanPanel(scan, isBackward);
  for (const cell of changed) indices[cell] = scanned.indices[cell];

  const winners = kernel.view(Int32Array, at.winners, LANES * groupCount * stretchCount);
  const mostLoss = scoreOf(MOST_LOSS);
  wanted.forEach((list, stretch) => {
    for (let lane = 0; lane < (alts ? LANES : 1); lane++) {
      const first = LANES * groupCount * stretch + lane;
      let best = -Infinity;
      for (let group = 0; group < groupCount; group++) best = Math.max(best, winners[first + LANES * group]);
      for (let group = 0; group < groupCount; group++) {
        const winner = winners[first + LANES * group];
        if (winner >= best - mostLoss && starts[group + 1] > starts[group])
          list.push(scanned.haplotypes[starts[group] + (winner & ((1 << INDEX_BITS) - 1))]);
      }
    }
  });
}
