import { defineCommand, deriveSeed, evenSpans, range } from 'weft/plugin-kit';
import { byPloidy } from '../by-ploidy.ts';
import { unpackChain, type PackedChain } from '../chain/packed.ts';
import { estimateCost } from '../cost.ts';
import type { LikelihoodWindow } from '../frequencies.ts';
import { BIN_SITES, FOUNDERS, REACH, ROUNDS } from '../options.ts';
import { frameOf, PANEL_ROUNDS, trainOnPanel, type Training } from '../training/train.ts';
import { ancestries, checkPopulations, sharedSites, votingWindowSize } from './candidates.ts';
import { rowsOf, segmentsOf, stretchesOf } from './findings.ts';
import { inferAncestry } from './infer.ts';
import { mergeTallies, sampleTally, summariseAncestry } from './summary.ts';

/** One step holds this many genotypes' predictions for each ancestry. */
const GENOTYPES_PER_STEP = 400_000;

function trainPopulation({ panel, ...training }: Training & { panel: number }, window: LikelihoodWindow) {
  return trainOnPanel(window.panels[panel], training).chain;
}

function voteOnSamples(
  input: { chains: PackedChain[]; voters: Uint8Array; reach: number; samples: number[] },
  window: LikelihoodWindow,
) {
  const sources = { ...input, chains: input.chains.map(unpackChain) };
  return byPloidy(window, input.samples, (ploidy, own) => inferAncestry(sources, window, ploidy, own).votes);
}

export const ancestry = defineCommand({
  name: 'ancestry',
  summary: 'Find which population each stretch of a genome descends from, given a phased panel of each',
  options: {
    founderCount: { ...FOUNDERS, default: 16 },
    reach: REACH,
    rounds: { ...ROUNDS, default: PANEL_ROUNDS },
    cellSites: BIN_SITES,
  },
  needs: { evidence: 'likelihoods', panel: 'required', map: 'optional' },
  steps: { trainPopulation, voteOnSamples },
  output: 'segments',
  segments: true,
  tables: {
    perSite: {
      summary: "each sample's ancestry at each site",
      bySample: true,
      columns: ['ORIGIN1', 'ORIGIN2', 'SUPPORT'],
    },
  },
  summaries: { proportions: "each population's share of each sample" },
  check: (_, inputs) => checkPopulations(inputs),
  windowSize: ({ reach }, shape) => votingWindowSize(reach, shape),
  cost: (options, shape) => estimateCost({ ...options, localAncestry: true }, { ...shape, starts: 1 }),

  async analyse(window, { options, seed, run, progress, core, wanted }) {
    const { founderCount, cellSites: binSites, rounds, reach } = options;
    const [names, sites] = [window.panels.map(({ name }) => name), window.sites.positions.length];
    const frame = frameOf(window, founderCount, binSites);
    const chains = await Promise.all(
      names.map((_, panel) => run(trainPopulation, { panel, frame, rounds, seed: deriveSeed(seed, panel) })),
    );
    const voters = sharedSites(window.panels, sites);
    let done = 0;
    async function analyseBlock(samples: number[]) {
      const votes = await run(voteOnSamples, { chains, voters, reach, samples });
      progress((done += samples.length) / window.samples.length);
      return samples.map((sample, i) => {
        const stretches = stretchesOf(
          votes[i],
          ancestries(names.length, window.ploidy[sample]),
          frame.binStarts,
          core,
        );
        return {
          segments: segmentsOf(sample, stretches, names),
          rows: wanted.includes('perSite') ? rowsOf(sample, stretches, names) : [],
          tally: sampleTally(stretches, names.length),
        };
      });
    }
    const blocks = evenSpans(window.samples.length, Math.ceil(GENOTYPES_PER_STEP / sites));
    const found = (await Promise.all(blocks.map(({ from, to }) => analyseBlock(range(from, to))))).flat();
    return {
      segments: found.flatMap(({ segments }) => segments),
      tables: { perSite: found.flatMap(({ rows }) => rows) },
      tally: found.map(({ tally }) => tally),
    };
  },

  merge: mergeTallies,
  summarise: summariseAncestry,
});
