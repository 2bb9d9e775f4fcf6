import {
  compactPanelsOf,
  defineModel,
  deriveSeed,
  ownLikelihoods,
  UsageError,
  type DecodeRequest,
  type Posteriors,
  type Window,
} from 'weft/plugin-kit';
import { OPTIONS, type Options } from './options.ts';
import { prepare } from './panel/prepare.ts';
import type { Reference } from './panel/reference.ts';
import { drawSample, statesForCalls, type Effort } from './sample/draws.ts';
import { writeGenotypes } from './sample/genotypes.ts';
import { orient } from './sample/orient.ts';
import { unitsOf, type Units } from './sample/units.ts';
import { estimateCost, windowSize } from './size.ts';

/** With so many haplotypes for each state, one search is too few. */
const LARGE_PANEL = 6;
/** Evidence is as good as calls where this share of it says something of both haplotypes. */
const CALLED_SHARE = 0.9;

const isCalled = ({ twoSidedShare }: Units) => twoSidedShare >= CALLED_SHARE;

/** The states of calls are fewer, and chosen less often. */
function effortFor(reference: Reference, units: Units, { options, wanted }: DecodeRequest<Options>): Effort {
  return {
    ...options,
    states: isCalled(units) ? statesForCalls(reference, options.states) : undefined,
    searches: !isCalled(units) && reference.haplotypeCount > LARGE_PANEL * reference.states ? 2 : 1,
    roundsPerChoice: isCalled(units) ? 2 : 1,
    wantsPhase: wanted.phase || !!wanted.haplotypeDosages,
  };
}

function decode(reference: Reference, window: Window, request: DecodeRequest<Options>): Posteriors {
  const { samples, seed } = request;
  const sites = window.sites.positions.length;
  const probabilities = new Float32Array(3 * samples.length * sites);
  const room = new Float32Array(3 * sites);
  let altFirst: Float32Array | undefined;
  for (const [row, sample] of samples.entries()) {
    const units = unitsOf(reference, window, sample, room);
    const own = ownLikelihoods(window, sample, room);
    const effort = effortFor(reference, units, request);
    const draws = drawSample(
      reference,
      { units, own, seed: deriveSeed(seed, window.samples[sample]) },
      effort,
    );
    const genotypes = probabilities.subarray(3 * row * sites, 3 * (row + 1) * sites);
    writeGenotypes(reference, draws, own, window.ploidy[sample], genotypes, isCalled(units));
    if (effort.wantsPhase)
      (altFirst ??= new Float32Array(samples.length * sites)).set(
        orient(reference, draws, genotypes).altFirst,
        row * sites,
      );
  }
  if (!altFirst) return { probabilities };
  const phase = new Uint8Array(altFirst.length);
  for (let i = 0; i < phase.length; i++) phase[i] = Number(altFirst[i] > 0.5);
  return { probabilities, phase, altFirst };
}

/** The copying model of Li and Stephens (2003). */
export const liStephens = defineModel({
  name: 'li-stephens',
  summary: 'Copies from every haplotype of a phased panel, however large; best for rare variants',
  options: OPTIONS,
  needs: { evidence: 'fragments', panel: 'required', compactPanels: true, map: 'optional' },
  gives: ['phase', 'haplotypeDosages'],
  suitsPanelsFrom: 100,
  check({ method, ages }) {
    if (ages && method === 'fish')
      throw new UsageError('--method fish draws whole paths, which have no ages. Leave out --ages.');
  },
  // FISH cannot say "one copy of each", so the reads of heterozygotes would look foreign.
  missesHeterozygotes: ({ method }) => method === 'fish',
  takesLikelihoods: () => true,
  windowSize: (_, shape) => windowSize(shape),
  cost: (options, shape) => estimateCost(options, shape, shape.panelHaplotypes, 2 + options.rounds),
  fitsWithoutSamples: () => true,
  fit: (window, { options }) => prepare(compactPanelsOf(window), window, options),
  decode,
});
