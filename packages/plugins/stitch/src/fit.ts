import { deriveSeed, type FitContext, type Window } from 'weft/plugin-kit';
import { isLocus, trainChain } from './hmm/index.ts';
import { trainingSettings, type StitchOptions } from './options.ts';
import { foundersFromPanel } from './panel-founders.ts';
import type { StitchParameters } from './parameters.ts';
import { findThinCohort } from './thin-cohort.ts';

/** What a panel's allele is worth, in reads: the cohort overrules it where it has clearly more. */
const PANEL_READS = 3;

/** One start; or nothing, where a further one would be the first again. */
export async function fit(
  window: Window,
  { options, run, seed, start, warn, progress }: FitContext<StitchOptions>,
): Promise<StitchParameters> {
  const settings = trainingSettings(options);
  const { generations } = settings;
  if (start > 0 && isLocus(window.sites.positions.length)) return { starts: [], generations };
  if (window.panels.length === 0) {
    // The starts are combined under the first's.
    const thin = start === 0 && findThinCohort(window, warn);
    return {
      starts: [await trainChain(window, settings, { run, seed, progress })],
      generations,
      ...(thin && { thin }),
    };
  }

  const { alleles, names } = await foundersFromPanel(window, settings, {
    run,
    seed: deriveSeed(seed, 'panel'),
  });
  const known = { alleles, weight: options.fixFounders ? Infinity : PANEL_READS };
  // A repair would move founders away from the names and alleles that the panel gave them.
  const trained = await trainChain(window, { ...settings, repair: false }, { run, seed, progress, known });
  return { starts: [trained], generations, ...(names && { founderNames: names }) };
}
