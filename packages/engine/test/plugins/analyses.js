// Commands that stand on genotypes and whose right answers are known, written with no import of weft.
import { appendFileSync } from 'node:fs';

const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

/** Writes the genotypes as it gets them, flanks and all. */
const showing = (form) => ({
  name: form,
  summary: `Show the ${form}`,
  needs: { genotypes: form },
  output: 'values',
  tables: { values: { summary: 'each genotype', bySample: true, columns: ['VALUES'] } },
  async analyse({ sites, samples, genotypes: { values, founderNames } }, { write }) {
    const width = values.length / (sites.positions.length * samples.length);
    const all = range(0, values.length / width);
    write('values', {
      sites: all.map((i) => Math.floor(i / samples.length)),
      samples: all.map((i) => i % samples.length),
      columns: [all.map((i) => values.subarray(i * width, (i + 1) * width).join())],
    });
    return { tally: { founderNames } };
  },
  summarise: ([{ founderNames = [] }]) => ({ lines: founderNames }),
});

/** A step: each sample's sum of dosages over the core, or of their squared distances from `means`. */
function sumBySample({ core, means }, { samples, genotypes: { values } }) {
  const totals = new Float64Array(samples.length);
  for (let i = core.from * samples.length; i < core.to * samples.length; i++) {
    const sample = i % samples.length;
    totals[sample] += means ? (values[i] - means[sample]) ** 2 : values[i];
  }
  return totals;
}

const noting = (what, { sites }, { options, seed, runSeed }) =>
  options.log &&
  appendFileSync(options.log, `${what} ${sites.contig}:${sites.positions[0]} ${seed} ${runSeed}\n`);

/** A pass that gives each sample's mean: of its dosages, or of their squared distances from the means before. */
const averaging = (name) => ({
  async analyse(window, context) {
    const { core, previous, run } = context;
    noting(name, window, context);
    return { count: core.to - core.from, totals: await run(sumBySample, { core, means: previous?.[0] }) };
  },
  merge: (total, next) => ({
    count: total.count + next.count,
    totals: total.totals.map((sum, i) => sum + next.totals[i]),
  }),
  finish({ count, totals }, { previous = [], warn }) {
    warn(`The ${name} are of ${count} sites.`);
    return [...previous, totals.map((sum) => sum / count)];
  },
});

/** The mean and the variance of each sample's dosages in two passes, and then a table of each key. */
const moments = {
  name: 'moments',
  summary: 'Find moments',
  needs: { genotypes: 'dosages', phenotypes: 'optional', covariates: 'optional' },
  options: {
    log: { type: 'text', summary: 'a file that gets a line for each window of each pass' },
    fault: { type: 'text', summary: 'what to get wrong' },
  },
  output: 'moments',
  summaries: { moments: 'the moments and the phenotypes of each sample' },
  tables: {
    standard: { summary: "the first sample's standardised dosage", columns: ['Z'] },
    neighbours: { summary: 'each site and the next', key: 'sitePair', columns: ['GAP'] },
    pairs: { summary: 'the first sample and each other', key: 'samplePair', columns: ['DIFFERENCE'] },
    windows: { summary: 'each window', key: 'none', columns: ['CONTIG', 'SITES'] },
  },
  steps: { sumBySample },
  passes: [averaging('means'), averaging('variances')],
  async analyse(window, context) {
    const { sites, samples, genotypes } = window;
    const { core, previous, write, options } = context;
    noting('tables', window, context);
    const [means, variances] = previous;
    const dosage = (site, sample) => genotypes.values[site * samples.length + sample];
    const all = range(0, sites.positions.length);
    write('standard', {
      sites: all,
      columns: [all.map((site) => (dosage(site, 0) - means[0]) / Math.sqrt(variances[0]))],
    });
    // Backwards, and one row at a time.
    for (const site of all.slice(0, -1).reverse())
      write('neighbours', {
        sites: [site],
        otherSites: [site + 1],
        columns: [[sites.positions[site + 1] - sites.positions[site]]],
      });
    for (const other of range(1, samples.length).reverse()) {
      write('pairs', {
        ...{ sites: all, samples: all.map(() => 0), otherSamples: all.map(() => other) },
        columns: [all.map((site) => dosage(site, 0) - dosage(site, other))],
      });
    }
    write('windows', { columns: [[sites.contig], [core.to - core.from]] });
    if (options.fault === 'table') write('nothing', { columns: [] });
    if (options.fault === 'batch') write('standard', { sites: [0, 1], columns: [[1]] });
    if (options.fault === 'index')
      write('neighbours', { sites: [core.from], otherSites: [1e6], columns: [[1]] });
    return { tally: 1 };
  },
  merge: (total, next) => total + next,
  summarise(tallies, { samples, previous, phenotypes = [], covariates = [], options: { fault } }) {
    const variables = [...phenotypes, ...covariates];
    const columns = [...previous, ...variables.map(({ values }) => values)];
    const rows = samples.map((name, i) => [name, ...columns.map((column) => column[i])]);
    return {
      lines: [`${tallies} windows.`],
      tables: {
        moments: {
          columns: ['SAMPLE', 'MEAN', 'VARIANCE', ...variables.map(({ name }) => name)],
          rows: fault === 'ragged' ? [[]] : rows,
        },
      },
      verdict: { level: fault === 'verdict' ? 'fine' : 'good', headline: 'All is well' },
    };
  },
};

export default {
  name: 'analyses',
  contract: 1,
  commands: [...['dosages', 'probabilities', 'haplotypes', 'origins'].map(showing), moments],
};
