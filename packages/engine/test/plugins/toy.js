// Small models and a command whose right answers are known, written as a third party would: with no import of weft.
import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

const siteCountOf = (window) => window.sites.positions.length;

/** Misbehaves as the option `fault` says, in the window that holds the position `faultAt`. */
function misbehave(moment, window, { fault, faultAt, once, log }) {
  const { contig, positions } = window.sites;
  if (log) appendFileSync(log, `${moment} ${contig}:${positions[0]} ${window.samples.length}\n`);
  const [kind, when] = fault?.split(' in ') ?? [];
  if (when !== moment || (faultAt && (positions[0] > faultAt || positions.at(-1) < faultAt))) return;
  if (once && existsSync(once)) return;
  if (once) writeFileSync(once, '');
  if (kind === 'throw') throw new TypeError('out of cheese');
  if (kind === 'exit' && !isMainThread) process.exit(3);
  if (kind === 'kill') process.kill(process.pid, 'SIGKILL');
  while (kind === 'wait' && existsSync(once))
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
}

const FAULTS = {
  fault: { type: 'text', summary: 'throw, exit, kill or wait; then " in " and step, fit or decode' },
  faultAt: { type: 'integer', summary: 'a position' },
  once: { type: 'text', summary: 'a file that is made at the first fault, and prevents the next' },
  log: { type: 'text', summary: 'a file that gets a line for each call' },
};

function countAlleles({ from, to, options }, window) {
  misbehave('step', window, options);
  const { sampleOffsets, fragmentOffsets, sites, alleles } = window.evidence;
  const counts = new Float64Array(2 * siteCountOf(window));
  for (let i = fragmentOffsets[sampleOffsets[from]]; i < fragmentOffsets[sampleOffsets[to]]; i++) {
    counts[2 * sites[i] + alleles[i]]++;
  }
  return counts;
}

/** Each genotype in Hardy-Weinberg proportions, times `weigh(row, site, altCount)`. */
function posteriors(frequencies, window, samples, weigh) {
  const count = siteCountOf(window);
  const probabilities = new Float32Array(3 * samples.length * count);
  samples.forEach((sample, row) => {
    for (let site = 0; site < count; site++) {
      const p = frequencies[site];
      const prior = window.ploidy[sample] === 1 ? [1 - p, 0, p] : [(1 - p) ** 2, 2 * p * (1 - p), p * p];
      const joint = prior.map((each, g) => each * weigh(sample, site, g));
      const total = joint[0] + joint[1] + joint[2];
      for (let g = 0; g < 3; g++) probabilities[3 * (row * count + site) + g] = joint[g] / total;
    }
  });
  return probabilities;
}

/** Takes each site by itself, so that its result does not depend on the windows. */
const frequency = {
  name: 'frequency',
  summary: "Each site's allele frequency as the prior",
  needs: { evidence: 'fragments', pedigree: 'optional' },
  options: {
    ...FAULTS,
    pseudocount: { type: 'number', auto: true, default: 1, summary: 'reads of each allele that are added' },
    fitSamples: { type: 'integer', default: 1000, summary: 'the most samples that it counts' },
    megabytes: { type: 'integer', default: 0, summary: 'what it claims that a thread needs' },
  },
  holdOut: false,
  mostFitSamples: ({ fitSamples }) => fitSamples,
  steps: { countAlleles },
  cost: ({ megabytes }) => ({ windowBytes: 0, threadBytes: megabytes * 2 ** 20, cpuSeconds: 1 }),
  async tune(_, { score }) {
    const tried = [1, 1000];
    const scores = await Promise.all(tried.map((pseudocount) => score({ pseudocount })));
    return { pseudocount: tried[scores.indexOf(Math.max(...scores))] };
  },
  async fit(window, { options, run }) {
    misbehave('fit', window, options);
    const begun = window.samples.map((_, from) => run(countAlleles, { from, to: from + 1, options }));
    const counts = new Float64Array(2 * siteCountOf(window)).fill(options.pseudocount);
    for (const step of begun) (await step).forEach((count, i) => (counts[i] += count));
    return {
      frequencies: Float64Array.from(
        window.sites.positions,
        (_, i) => counts[2 * i + 1] / (counts[2 * i] + counts[2 * i + 1]),
      ),
    };
  },
  decode({ frequencies }, window, { samples, options }) {
    misbehave('decode', window, options);
    const { sampleOffsets, fragmentOffsets, sites, alleles, qualities } = window.evidence;
    const likelihoods = new Map();
    for (const sample of samples) {
      const own = new Float64Array(3 * siteCountOf(window)).fill(1);
      for (
        let i = fragmentOffsets[sampleOffsets[sample]];
        i < fragmentOffsets[sampleOffsets[sample + 1]];
        i++
      ) {
        if (qualities[i] === 0) continue;
        for (let g = 0; g < 3; g++) own[3 * sites[i] + g] *= 0.01 + 0.49 * (alleles[i] ? g : 2 - g);
      }
      likelihoods.set(sample, own);
    }
    const probabilities = posteriors(
      frequencies,
      window,
      samples,
      (sample, site, g) => likelihoods.get(sample)[3 * site + g],
    );
    if (options.fault === 'nonsense') probabilities[0] = 7;
    return { probabilities };
  },
};

/** Learns from the panels alone. */
const panel = {
  name: 'panel',
  summary: "The panels' allele frequency as the prior",
  needs: { evidence: 'likelihoods', panel: 'required' },
  options: { ...FAULTS, weights: { type: 'file', summary: 'a file that holds the pseudocount' } },
  fitsWithoutSamples: () => true,
  fit(window, { options, warn }) {
    misbehave('fit', window, options);
    const pseudocount = Number(options.weights ?? 1);
    warn(`The pseudocount is ${pseudocount}.`);
    const frequencies = Float64Array.from(window.sites.positions, (_, site) => {
      const counts = [pseudocount, pseudocount];
      for (const {
        alleles,
        haplotypeSamples: { length },
      } of window.panels) {
        for (const allele of alleles.subarray(site * length, (site + 1) * length))
          if (allele < 2) counts[allele]++;
      }
      return counts[1] / (counts[0] + counts[1]);
    });
    return { frequencies };
  },
  decode({ frequencies }, window, { samples, options }) {
    misbehave('decode', window, options);
    const weigh = (sample, site, g) => window.evidence.values[3 * (sample * siteCountOf(window) + site) + g];
    return { probabilities: posteriors(frequencies, window, samples, weigh) };
  },
};

const bit = (...numbers) => {
  const hash = numbers.reduce((all, each) => Math.imul(all ^ each ^ (all >>> 15), 0x2c1b3c6d), 0x9e3779b9);
  return (hash >>> 20) & 1;
};
const FOUNDERS = ['A', 'B', 'C', 'D', 'E'];

/**
 * Ignores the evidence, and gives fixed mosaics of fixed founders. But like a real model, it numbers the founders
 * and orders each sample's haplotypes anew in every window but the first of a contig.
 */
const mosaic = {
  name: 'mosaic',
  summary: 'Fixed mosaics, in an order that differs between windows',
  needs: { evidence: 'fragments', map: 'optional' },
  options: {
    firstPosition: {
      type: 'integer',
      default: 0,
      summary: 'a window that begins up to here is left in order',
    },
  },
  gives: ['phase', 'founderDosages'],
  segments: true,
  tables: {
    origins: { summary: 'ALT counts', bySample: true, columns: ['COUNT'] },
    markers: { summary: 'map places', bySample: false, columns: ['CM'] },
  },
  fit: (window, { seed, options }) => ({
    turn: window.sites.positions[0] <= options.firstPosition ? 0 : 1 + (seed % 4),
  }),
  describe({ turn }, { sites: { positions } }) {
    const alleles = Float32Array.from({ length: 5 * positions.length }, (_, i) =>
      bit(positions[Math.floor(i / 5)], ((i % 5) + 5 - turn) % 5),
    );
    const usage = alleles.map((_, i) => (1 + (((i % 5) + 5 - turn) % 5)) / 15);
    const centimorgans = Float64Array.from(positions, (position) => (position - positions[0]) * 2e-6);
    return {
      founders: { names: FOUNDERS, named: false, alleles, usage },
      centimorgans,
      convergence: [[-2, -1]],
    };
  },
  decode({ turn }, window, { samples, wanted }) {
    const { positions } = window.sites;
    const cells = samples.length * positions.length;
    const result = {
      probabilities: new Float32Array(3 * cells),
      phase: new Uint8Array(cells),
      founderDosages: new Float32Array(5 * cells),
      segments: [],
      tables: {
        origins: [],
        markers: Array.from(positions, (_, site) => ({ site, cells: [window.centimorgans?.[site] ?? NaN] })),
      },
    };
    samples.forEach((sample, row) => {
      positions.forEach((position, site) => {
        const first = (sample + Math.floor(position / 7001)) % 5;
        const pair = [first, (first + 1 + (sample % 4)) % 5];
        if (turn > 0 && bit(sample, turn)) pair.reverse();
        const [a, b] = pair.map((founder) => bit(position, founder));
        const at = row * positions.length + site;
        result.probabilities[3 * at + a + b] = 1;
        result.phase[at] = Number(a > b);
        const numbered = pair.map((founder) => (founder + turn) % 5);
        for (const founder of numbered) result.founderDosages[5 * at + founder]++;
        const origins = numbered.map((founder) => FOUNDERS[founder]);
        const last = result.segments.at(-1);
        if (site > 0 && `${last.origins}` === `${origins}`) last.to++;
        else result.segments.push({ sample, from: site, to: site + 1, origins, probability: 0.75 });
        if (wanted.tables.includes('origins')) result.tables.origins.push({ site, sample, cells: [a + b] });
      });
    });
    return result;
  },
};

/** Lists the heterozygous calls, and would make each of them and each missing call ALT/ALT. */
const hets = {
  name: 'hets',
  summary: 'List the heterozygous calls',
  needs: { evidence: 'likelihoods', pedigree: 'optional' },
  output: 'calls',
  tables: { calls: { summary: 'heterozygous calls', bySample: true, columns: ['PLOIDY'] } },
  summaries: { totals: 'the count of each window' },
  corrections: true,
  async analyse(window, { core }) {
    const count = siteCountOf(window);
    const cells = Array.from(window.evidence.calls, (call, at) => ({
      call,
      sample: Math.floor(at / count),
      site: at % count,
    }));
    const rows = cells
      .filter(({ call }) => call === 1)
      .map(({ site, sample }) => ({ site, sample, cells: [window.ploidy[sample]] }));
    return {
      tables: { calls: rows },
      corrections: cells
        .filter(({ call }) => Math.abs(call) === 1)
        .map(({ site, sample }) => ({ site, sample, genotype: 2 })),
      tally: rows.filter(({ site }) => site >= core.from && site < core.to).length,
    };
  },
  summarise: (tallies, { samples }) => ({
    lines: [`${tallies.reduce((a, b) => a + b, 0)} in ${samples.length} samples.`],
    tables: { totals: { columns: ['COUNT'], rows: tallies.map((tally) => [tally]) } },
  }),
};

export default { name: 'toy', contract: 1, models: [frequency, panel, mosaic], commands: [hets] };
