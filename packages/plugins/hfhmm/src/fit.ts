import { deriveSeed, flagOf, UsageError, type FitContext, type Inputs, type Panel } from 'weft/plugin-kit';
import { checkPopulations, sharedSites } from './ancestry/candidates.ts';
import type { LikelihoodWindow } from './frequencies.ts';
import type { HfhmmOptions } from './options.ts';
import {
  COHORT_ROUNDS,
  frameOf,
  PANEL_ROUNDS,
  trainOnCohort,
  trainOnPanel,
  type Population,
} from './training/train.ts';

/** One start of one window. */
export interface Parameters {
  /** One for both haplotypes; or the mother's and the father's; or with `voters`, those of local ancestry. */
  readonly populations: readonly Population[];
  readonly voters?: Uint8Array;
}

export function checkOptions(options: HfhmmOptions, inputs: Inputs): void {
  const { mother, father, localAncestry } = options;
  const { panelNames, samples } = inputs;
  if (localAncestry) checkPopulations(inputs);
  if (panelNames.length === 0 && samples.length < 2) {
    throw new UsageError(
      'hfhmm cannot learn haplotypes from one sample. Give a phased --panel, or --load-model.',
    );
  }
  if (mother === undefined && father === undefined) return;
  if (localAncestry) throw new UsageError('Give either --local-ancestry or --mother and --father, not both.');
  for (const parent of ['mother', 'father'] as const) {
    const name = options[parent];
    if (name === undefined)
      throw new UsageError(`--mother and --father go together. Give ${flagOf(parent)} too.`);
    if (panelNames.filter((other) => other === name).length === 1) continue;
    throw new UsageError(
      `${flagOf(parent)} must name one panel, and '${name}' does not. ` +
        `The panels are: ${panelNames.join(', ') || 'none'}. Name them with --panel NAME=FILE.`,
    );
  }
}

export function fit(
  window: LikelihoodWindow,
  { options, seed }: Pick<FitContext<HfhmmOptions>, 'options' | 'seed'>,
): Parameters {
  const { panels, sites } = window;
  const { founderCount, cellSites: binSites, mother, father, localAncestry } = options;
  const frame = frameOf(window, Number(founderCount), binSites);
  if (panels.length === 0) {
    return { populations: [trainOnCohort(window, { frame, rounds: options.rounds ?? COHORT_ROUNDS, seed })] };
  }
  const rounds = options.rounds ?? PANEL_ROUNDS;
  const train = (panel: Panel, i: number) =>
    trainOnPanel(panel, { frame, rounds, seed: deriveSeed(seed, i) });
  if (localAncestry)
    return { populations: panels.map(train), voters: sharedSites(panels, sites.positions.length) };
  const used =
    mother === undefined
      ? [pool(panels, sites.positions.length)]
      : [mother, father].flatMap((name) => panels.filter((panel) => panel.name === name));
  return { populations: used.map(train) };
}

function pool(panels: readonly Panel[], sites: number): Panel {
  if (panels.length === 1) return panels[0];
  const haplotypeSamples = panels.flatMap((panel) => panel.haplotypeSamples);
  const alleles = new Uint8Array(sites * haplotypeSamples.length);
  for (let site = 0, at = 0; site < sites; site++) {
    for (const panel of panels) {
      const { length } = panel.haplotypeSamples;
      alleles.set(panel.alleles.subarray(site * length, (site + 1) * length), at);
      at += length;
    }
  }
  return { name: panels.map(({ name }) => name).join('+'), haplotypeSamples, alleles };
}
