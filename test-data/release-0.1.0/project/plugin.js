// A plugin of contract 1 that uses every part of it. Its results follow from the evidence alone.
import { defineCommand, defineModel, definePlugin, NO_CALL, observationsOf, UsageError } from 'weft/plugin-kit';

const FOUNDERS = ['ref', 'alt'];

function likelihoodsAt({ evidence, sites }, sample, site) {
  const at = 3 * (sample * sites.positions.length + site);
  return [...evidence.values.subarray(at, at + 3)];
}

function posterior(window, sample, site, p) {
  const prior = window.ploidy[sample] === 1 ? [1 - p, 0, p] : [(1 - p) ** 2, 2 * p * (1 - p), p ** 2];
  const joint = likelihoodsAt(window, sample, site).map((likelihood, genotype) => likelihood * prior[genotype]);
  return joint.map((value) => value / (joint[0] + joint[1] + joint[2]));
}

function altCopies({ site }, window) {
  return window.samples.reduce((total, _, sample) => {
    const [, het, alt] = posterior(window, sample, site, 0.5);
    return total + het + 2 * alt;
  }, 0);
}

const pooled = defineModel({
  name: 'pooled',
  summary: "Takes the cohort's allele frequency as the prior",
  needs: { evidence: 'likelihoods', pedigree: 'optional', panel: 'optional', map: 'optional' },
  options: {
    pseudocount: { type: 'number', short: 'c', min: 0.1, max: 10, auto: true, default: 1, summary: 'of each allele' },
    rounding: { type: 'text', choices: ['none', 'coarse'], default: 'none', summary: 'of the frequencies' },
    flat: { type: 'boolean', default: false, summary: 'ignore the cohort' },
  },
  steps: { altCopies },
  tables: { dosages: { summary: 'each dosage', bySample: true, columns: ['DOSAGE'] } },
  segments: true,
  gives: ['phase', 'founderDosages'],
  parametersVersion: 1,
  starts: 2,
  check({ flat, rounding }) {
    if (flat && rounding !== 'none') throw new UsageError('A flat prior needs no rounding.');
  },
  windowSize: () => ({ sites: 1000, flank: 2 }),
  cost: (_, { samples, sites }) => ({ windowBytes: 0, threadBytes: 1e6, cpuSeconds: 1e-6 * samples * sites }),
  groups: ({ samples }) => samples.map((_, sample) => [sample]),
  fitsWithoutSamples: ({ flat }) => flat,
  mostFitSamples: () => 1000,

  async tune(_, { score }) {
    return { pseudocount: (await score({ pseudocount: 1 })) >= (await score({ pseudocount: 2 })) ? 1 : 2 };
  },

  async fit(window, { options, run, progress }) {
    const { pseudocount, rounding, flat } = options;
    const copies = await Promise.all(Array.from(window.sites.positions, (_, site) => run(altCopies, { site })));
    progress(1);
    const exact = copies.map((alt) => (flat ? 0.5 : (alt + pseudocount) / (2 * (window.samples.length + pseudocount))));
    return Float32Array.from(exact, (p) => (rounding === 'coarse' ? (Math.floor(10 * p) + 0.5) / 10 : p));
  },

  combine: (fits) => fits[0],

  decode(frequencies, window, { samples, wanted }) {
    const cells = samples.flatMap((sample) =>
      Array.from(frequencies, (p, site) => ({ sample, site, genotypes: posterior(window, sample, site, p) })),
    );
    const dosageOf = ({ genotypes }) => genotypes[1] + 2 * genotypes[2];
    const whole = { from: 0, to: frequencies.length, origins: FOUNDERS, probability: 0.5 };
    const rows = cells.map((cell) => ({ site: cell.site, sample: cell.sample, cells: [dosageOf(cell)] }));
    return {
      probabilities: Float32Array.from(cells.flatMap(({ genotypes }) => genotypes)),
      ...(wanted.phase && { phase: Uint8Array.from(cells, ({ site }) => window.sites.positions[site] % 2) }),
      ...(wanted.founderDosages && {
        founderDosages: Float32Array.from(cells.flatMap((cell) => [2 - dosageOf(cell), dosageOf(cell)])),
      }),
      ...(wanted.segments && { segments: samples.map((sample) => ({ sample, ...whole })) }),
      ...(wanted.tables.includes('dosages') && { tables: { dosages: rows } }),
    };
  },

  describe: (frequencies, { sites }) => ({
    founders: { names: FOUNDERS, named: true, alleles: Float32Array.from([...frequencies].flatMap(() => [0, 1])) },
    centimorgans: Float64Array.from(sites.positions, (position) => (position - sites.positions[0]) / 1e6),
    convergence: [[-2, -1]],
  }),
});

const coverage = defineCommand({
  name: 'coverage',
  summary: "Counts each sample's observations",
  needs: { evidence: 'fragments' },
  output: 'observed',
  tables: { observed: { summary: 'each observation', bySample: true, columns: ['ALLELE'] } },
  summaries: { totals: 'the observations of each sample' },

  async analyse({ evidence, samples }, { core }) {
    const rows = samples.flatMap((_, sample) => {
      const { from, to } = observationsOf(evidence, sample);
      return Array.from(evidence.sites.subarray(from, to), (site, i) => ({
        site,
        sample,
        cells: [evidence.alleles[from + i]],
      }));
    });
    const own = rows.filter(({ site }) => site >= core.from && site < core.to);
    return { tables: { observed: rows }, tally: samples.map((_, i) => own.filter((row) => row.sample === i).length) };
  },

  summarise(tallies, { samples }) {
    const rows = samples.map((name, sample) => [name, tallies.reduce((total, tally) => total + tally[sample], 0)]);
    return { lines: ['Counted.'], tables: { totals: { columns: ['SAMPLE', 'OBSERVATIONS'], rows } } };
  },
});

const gaps = defineCommand({
  name: 'gaps',
  summary: 'Lists the missing calls, and corrects them to REF',
  needs: { evidence: 'likelihoods' },
  output: 'missing',
  tables: { missing: { summary: 'each missing call', bySample: true, columns: ['CALL'] } },
  corrections: true,

  async analyse({ evidence, sites }) {
    const count = sites.positions.length;
    const missing = Array.from(evidence.calls ?? []).flatMap((call, cell) =>
      call === NO_CALL ? { site: cell % count, sample: Math.floor(cell / count) } : [],
    );
    return {
      tables: { missing: missing.map((place) => ({ ...place, cells: ['none'] })) },
      corrections: missing.map((place) => ({ ...place, genotype: 0 })),
      tally: missing.length,
    };
  },

  summarise: (tallies) => ({ lines: [`${tallies.length} windows.`] }),
});

export default definePlugin({ name: 'pinned', contract: 1, models: [pooled], commands: [coverage, gaps] });
