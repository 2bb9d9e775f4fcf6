import {
  deriveSeed,
  Random,
  type DecodeRequest,
  type OriginSegment,
  type Posteriors,
  type Window,
} from 'weft/plugin-kit';
import { binsOfSites, ChainDecoder, chainsOf, placeEvidence, type TrainedChain } from './hmm/index.ts';
import type { StitchOptions } from './options.ts';
import { founderNamesOf, type StitchParameters } from './parameters.ts';
import { consensusPhase, type FounderPath } from './phase.ts';
import { temper } from './thin-cohort.ts';

/** Phase is voted on by at least this many paths of each sample, shared among the starts. */
const PHASING_PATHS = 12;

/** Averages genotypes over the starts. Founder dosages and segments, which cannot be averaged, are the best start's. */
export function decode(
  parameters: StitchParameters,
  window: Window,
  { samples, seed, wanted }: DecodeRequest<StitchOptions>,
): Posteriors {
  const { starts } = parameters;
  const [{ chain: best, reach, inference }] = starts;
  const siteCount = window.sites.positions.length;
  const fragments = placeEvidence(window, samples, { binStarts: best.binStarts, reach }, inference.method);
  const probabilities = new Float32Array(3 * samples.length * siteCount);
  const founderDosages = wanted.founderDosages
    ? new Float32Array(samples.length * best.founderAlleles.length)
    : undefined;
  const paths = samples.map((): FounderPath[] => []);
  const segments: OriginSegment[] = [];

  starts.forEach((start, rank) => {
    const { chain } = start;
    const decoder = new ChainDecoder(chain, fragments, start.inference);
    samples.forEach((sample, row) => {
      decoder.forward(row);
      if (wanted.phase) {
        const random = new Random(deriveSeed(seed, window.samples[sample], rank));
        const drawn = decoder.drawPaths(Math.ceil(PHASING_PATHS / starts.length), random);
        paths[row].push(...drawn.map((founders) => ({ chain, founders })));
      }
      decoder.backward(false);
      if (wanted.phase && paths[row].length <= rank)
        paths[row].push({ chain, founders: decoder.likeliestFounders() });
      const own = probabilities.subarray(3 * row * siteCount, 3 * (row + 1) * siteCount);
      own.set(decoder.genotypes(rank > 0 ? { mean: own, count: rank } : undefined));
      if (rank > 0) return;
      if (founderDosages) spreadDosages(decoder, start, window.ploidy[sample], founderDosages, row);
      if (wanted.segments)
        segments.push(...originSegments(decoder, parameters, sample, window.ploidy[sample]));
    });
  });
  const { thin } = parameters;
  for (const [row, sample] of samples.entries()) {
    const own = probabilities.subarray(3 * row * siteCount, 3 * (row + 1) * siteCount);
    const isHomozygous = chainsOf(inference.method, window.ploidy[sample]) === 1;
    if (thin) temper(own, thin, window, { sample, isHomozygous });
  }
  return {
    probabilities,
    ...(founderDosages && { founderDosages }),
    ...(wanted.segments && { segments }),
    ...(wanted.phase && { phase: consensusPhase(paths, probabilities, binsOfSites(best.binStarts)) }),
  };
}

/** Writes one sample's dosages for every site, summing to its ploidy. */
function spreadDosages(
  decoder: ChainDecoder,
  { chain, inference }: TrainedChain,
  ploidy: number,
  out: Float32Array,
  row: number,
) {
  const { founderCount, binStarts } = chain;
  const byBin = new Float32Array(chain.switchTargets.length);
  decoder.founderDosages(byBin, 0);
  const copies = ploidy / chainsOf(inference.method, ploidy);
  for (let bin = 0, at = row * chain.founderAlleles.length; bin + 1 < binStarts.length; bin++) {
    for (let site = binStarts[bin]; site < binStarts[bin + 1]; site++) {
      for (let k = 0; k < founderCount; k++) out[at++] = copies * byBin[bin * founderCount + k];
    }
  }
}

/** Runs of bins that have the same likeliest founders. */
function originSegments(
  decoder: ChainDecoder,
  parameters: StitchParameters,
  sample: number,
  ploidy: number,
): OriginSegment[] {
  const { binStarts } = parameters.starts[0].chain;
  const names = founderNamesOf(parameters);
  const founders = decoder.likeliestFounders();
  const pairAt = (bin: number) => [founders[2 * bin], founders[2 * bin + 1]].sort((a, b) => a - b);
  const segments: OriginSegment[] = [];
  for (let bin = 0, from = 0, certainty = 0; bin + 1 < binStarts.length; bin++) {
    const [[a, b], [nextA, nextB], to] = [pairAt(bin), pairAt(bin + 1), binStarts[bin + 1]];
    certainty += decoder.pairProbability(bin, a, b) * (to - binStarts[bin]);
    if (a === nextA && b === nextB) continue;
    const probability = Math.min(1, certainty / (to - from));
    segments.push({ sample, from, to, origins: [names[a], names[b]].slice(0, ploidy), probability });
    [from, certainty] = [to, 0];
  }
  return segments;
}
