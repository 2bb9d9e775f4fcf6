// One phase from many draws, in each of which the two haplotypes may have changed places anywhere.
import { clamp } from 'weft/plugin-kit';
import type { Reference } from '../panel/reference.ts';
import type { Draws } from './draws.ts';
import { ageTilts } from './matches.ts';

/** A heterozygote less likely than this shows in no dosage. */
const LEAST_HETEROZYGOTE = 4e-4;
/** How far one heterozygote overrules those before it, on which way round a draw lies. */
const MEMORY = 0.7;
/** A heterozygote that the copies explain less often than this is placed by the ages of the haplotypes too. */
const EXPLAINED = 0.98;

/** A sample's phase, by site. */
export interface Phase {
  /** Given a heterozygote, the probability that ALT is on the first haplotype. */
  readonly altFirst: Float32Array;
  /** At a likely heterozygote, the probability that it stands right to the one before. */
  readonly confidence: Float32Array;
}

/** `probabilities` is `[site][3]`. */
export function orient(reference: Reference, draws: Draws, probabilities: Float32Array): Phase {
  const { leans, count, sampler } = draws;
  const { totals } = sampler;
  const sites = probabilities.length / 3;
  const altFirst = new Float32Array(sites).fill(0.5);
  const confidence = new Float32Array(sites);
  const leanOf = (draw: number, site: number) => leans[draw >> 1][2 * site + (draw & 1)] / 127;
  const copiedHeterozygote = (site: number) =>
    (totals[4 * site] + totals[4 * site + 2] - 2 * (totals[4 * site + 1] + totals[4 * site + 3])) / count;
  const likely: number[] = [];
  for (let site = 0; site < sites; site++) if (probabilities[3 * site + 1] > 0.5) likely.push(site);

  // By draw: 1 if its first haplotype is ours here, and -1 if it is our second.
  const ways = new Float32Array(count).fill(1);
  const anchor = likely.find((site) => copiedHeterozygote(site) > 0.5);
  if (anchor !== undefined) ways.forEach((_, draw) => (ways[draw] = leanOf(draw, anchor) < 0 ? -1 : 1));
  const waysAt = new Float32Array(count * likely.length);
  for (let site = 0, next = 0; site < sites; site++) {
    const heterozygote = probabilities[3 * site + 1];
    if (heterozygote < LEAST_HETEROZYGOTE) continue;
    let [vote, voters] = [0, 1e-9];
    for (let draw = 0; draw < count; draw++) {
      vote += ways[draw] * leanOf(draw, site);
      voters += Math.abs(ways[draw]);
    }
    altFirst[site] = clamp(0.5 + vote / voters / Math.max(heterozygote, copiedHeterozygote(site)) / 2, 0, 1);
    if (likely[next] !== site) continue;
    for (let draw = 0; draw < count; draw++) {
      const lean = vote < 0 ? -leanOf(draw, site) : leanOf(draw, site);
      ways[draw] += MEMORY * (lean - Math.abs(lean) * ways[draw]);
    }
    waysAt.set(ways, count * next++);
  }

  const unexplained = likely.map((site) =>
    Math.max(0, 1 - copiedHeterozygote(site) / probabilities[3 * site + 1]),
  );
  const novel = likely.filter((_, i) => unexplained[i] > 1 - EXPLAINED);
  const tilts = ageTilts(reference, sampler, probabilities, altFirst, novel);
  const before = new Float32Array(count);
  likely.forEach((site, i) => {
    const tilt = unexplained[i] * (tilts.get(site) ?? 0);
    altFirst[site] = clamp(altFirst[site] + tilt / 2, 0, 1);
    let agreement = 0;
    for (let draw = 0; draw < count; draw++) {
      const lean = leanOf(draw, site) + tilt * waysAt[count * i + draw];
      const own = altFirst[site] > 0.5 ? lean : -lean;
      agreement += own * before[draw];
      before[draw] = own;
    }
    confidence[site] = i === 0 ? 1 : 0.5 + agreement / count / 2;
  });
  return { altFirst, confidence };
}
