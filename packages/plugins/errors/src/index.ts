import { MOST_PANEL_HAPLOTYPES } from '@weft/family-hmm';
import { clamp, defineCommand, definePlugin, padToVectors } from 'weft/plugin-kit';
import { analyse, BATCH_HAPLOTYPES } from './analyse.ts';
import { methodOf, OPTIONS, type ErrorOptions } from './options.ts';
import { predict } from './predict.ts';
import { scanRecords } from './scan-records.ts';
import { summarise, SUMMARIES } from './summary.ts';
import { TABLES } from './tables.ts';

/** The states of the largest exact likelihood that these options ask for. */
function statesOf(options: ErrorOptions): number {
  const { founderCount, axes } = methodOf(options);
  return padToVectors(founderCount) ** axes;
}

const errors = defineCommand({
  name: 'errors',
  summary: "find genotype errors by their haplotypes, those that Mendel's rules miss included",
  needs: { evidence: 'likelihoods', pedigree: 'optional', panel: 'optional', map: 'optional' },
  options: OPTIONS,
  tables: TABLES,
  output: 'flags',
  corrections: true,
  summaries: SUMMARIES,
  steps: { predict },

  check: (options) => void methodOf(options),

  windowSize: (options, { samples }) => ({
    sites: Math.round(clamp(Math.min(2e6 / samples, 2e7 / statesOf(options)), 400, 2000)),
    flank: 80,
  }),

  cost(options, { samples, sites, panelHaplotypes }) {
    const { founderCount, axes } = methodOf(options);
    const members = Math.min(samples, BATCH_HAPLOTYPES) + Math.min(panelHaplotypes, MOST_PANEL_HAPLOTYPES);
    const exact = axes === 4 ? 2 * statesOf(options) : 0;
    return {
      windowBytes: sites * (48 * samples + 12 * members * options.fits),
      threadBytes: sites * (90 * members + 220 * founderCount + 4 * statesOf(options)),
      cpuSeconds: 1e-9 * samples * sites * options.fits * (options.rounds * (70 + 4 * founderCount) + exact),
    };
  },

  analyse,
  scanRecords,
  summarise,
});

export default definePlugin({ name: 'gedi', contract: 1, commands: [errors] });
