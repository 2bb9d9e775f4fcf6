// Made-up summaries of each kind of run, at any size.
import { Random, range, sum } from '@weft/core';

/** Names that would break out of each place in which a page shows one. */
export const HOSTILE = [
  '<script>alert(1)</script>',
  '</title><img src=x>',
  '"><b id=injected>',
  '=1+1\t&amp;',
];

const elapsed = { cpuSeconds: 12, wallSeconds: 7 };
const contigs = ['chr1', HOSTILE[1], 'chrX'].map((name) => ({ name, sites: 9000, start: 1000, end: 3e7 }));
const placeOf = (i, count) => ({
  contig: contigs[Math.floor((3 * i) / count)].name,
  position: 1000 + Math.floor((((3 * i) / count) % 1) * 2.9e7),
});
const shares = (random, count) => {
  const weights = range(0, count).map(() => random.exponential());
  return weights.map((weight) => weight / sum(weights));
};

function facts(sampleCount, origins, random) {
  const names = range(0, sampleCount).map((i) => HOSTILE[i] ?? `sample-of-the-cohort-${i}`);
  const mosaics = names.slice(0, origins.length > 0 ? 24 : 0).map((sample) => ({
    sample,
    segments: range(0, Math.min(414, 3 * sampleCount)).map((i, _, all) => {
      const { contig, position } = placeOf(i, all.length);
      const pair = [0, 1].map(() => origins[random.below(origins.length)]);
      return {
        contig,
        start: position,
        end: position + Math.floor(8.7e7 / all.length),
        origins: pair,
        probability: 0.95,
      };
    }),
  }));
  return {
    plugin: 'built-in',
    options: { founderCount: 4, note: HOSTILE[0] },
    shortFlags: { founderCount: 'K' },
    seed: 1,
    source: 'genotypes',
    samples: names.map((name) => ({ name, depth: 0.5 + random.uniform() / 2 })),
    sites: 27_000,
    skippedSites: { indel: 3 },
    contigs,
    windows: 3,
    reused: { samples: 0, windows: 0 },
    outputs: ["it's.vcf.gz"],
    warnings: [`${HOSTILE[0]} has no usable read.`],
    mosaics,
    usage: {
      threads: 2,
      reading: elapsed,
      fitting: elapsed,
      writing: elapsed,
      total: elapsed,
      peakMemoryBytes: 3e8,
    },
  };
}

export function imputeSummary(sampleCount = 30, founders = 4) {
  const random = new Random(1);
  const founderNames = range(0, founders).map((i) => HOSTILE[i] ?? `F${i}`);
  const common = facts(sampleCount, founderNames, random);
  const size = Math.min(4000, 10 * sampleCount);
  return {
    ...common,
    kind: 'impute',
    name: 'stitch',
    source: 'alignments',
    samples: common.samples.map((sample) => ({
      ...sample,
      reads: {
        seen: 1000,
        lost: { duplicate: random.below(100), mappingQuality: random.below(50), unmapped: 0 },
      },
      confidence: 0.96 + 0.03 * random.uniform(),
      heterozygosity: 0.3 + 0.05 * random.uniform(),
      callRate: 0.97,
    })),
    starts: 2,
    tuning: {
      chosen: { founderCount: 4 },
      trials: [2, 4, 8].map((value, i) => ({
        changes: { founderCount: value },
        score: [-0.5, -0.3, -0.31][i],
      })),
    },
    accuracy: { r2: 0.96, claimedR2: 0.97, heldOutObservations: 5000, heldOutLogLikelihood: -0.3 },
    frequencyBins: [
      { from: 0, to: 0.05, sites: 7000, meanInfo: 0.5, goodSites: 1600 },
      { from: 0.05, to: 0.5, sites: 20_000, meanInfo: 0.9, goodSites: 20_000 },
    ],
    sitePoints: range(0, size).map((i) => ({
      ...placeOf(i, size),
      frequency: random.uniform(),
      pileupFrequency: random.uniform(),
      info: random.uniform(),
      hwe: random.uniform(),
    })),
    founderNames,
    track: range(0, size / 4).map((i) => {
      const { contig, position } = placeOf(i, size / 4);
      const usage = shares(random, founders);
      return {
        contig,
        start: position,
        end: position + 5e4,
        usage,
        centimorgansPerMegabase: random.exponential(),
      };
    }),
    convergence: contigs.map(({ name }) => ({
      window: name,
      starts: [1, 2].map((start) => range(1, 41).map((round) => -1e6 - (1e5 * start) / round)),
    })),
  };
}

export function scoreOf({ samples }, r2 = 0.95) {
  const random = new Random(2);
  return {
    sites: 27_000,
    absentSites: 0,
    absentSamples: [],
    frequenciesFrom: 'truth',
    r2,
    missing: 0,
    byFrequency: [0.01, 0.05, 0.1].map((from) => ({
      from,
      to: 2 * from,
      sites: 9000,
      r2,
      concordance: 0.99,
    })),
    bySample: samples.map(({ name }) => ({ name, genotypes: 27_000, r2: r2 + random.uniform() / 50 })),
    calibration: [0.6, 0.9].map((from) => ({
      from,
      to: 1,
      genotypes: 9,
      meanProbability: from,
      shareRight: from,
    })),
  };
}

/** Of a command that lists genotypes, and draws a rate by sample and by site. */
export function ratesSummary(sampleCount = 30) {
  const random = new Random(3);
  const common = facts(sampleCount, [], random);
  const places = (count) => range(0, count).map((i) => placeOf(i, count));
  const rows = places(Math.min(4000, 10 * sampleCount)).map((place, i) => ({
    ...place,
    sample: common.samples[i % sampleCount].name,
    cells: ['0/1', random.uniform()],
  }));
  const bySample = common.samples.map(({ name }) => ({ sample: name, cells: [random.uniform()] }));
  const bySite = places(Math.min(4000, 10 * sampleCount)).map((at) => ({ ...at, cells: [random.uniform()] }));
  const columns = (title) => [{ name: 'RATE', plot: { title, label: HOSTILE[0], threshold: 0.9 } }];
  return {
    ...common,
    kind: 'command',
    name: 'rates',
    lines: [`Flagged ${rows.length} genotypes, some of ${HOSTILE[0]}.`],
    verdict: { level: 'good', headline: HOSTILE[1], grounds: [HOSTILE[2]], next: [HOSTILE[0]] },
    figures: {
      bySample: { columns: columns('Rate by sample'), rows: bySample },
      bySite: { columns: columns('Rate by site'), rows: bySite },
      flaggedSites: 0,
    },
    tables: {
      bySample: {
        columns: ['SAMPLE', 'RATE'],
        rows: bySample.map(({ sample, cells }) => [sample, ...cells]),
        worst: { column: 'RATE' },
      },
    },
    findings: { columns: ['GT', 'SCORE'], count: rows.length, countBySample: [], rows },
    corrections: 0,
  };
}

/** Of a command that gives origin segments, and stacks each sample's shares. */
export function sharesSummary(sampleCount = 30) {
  const random = new Random(4);
  const origins = ['north', 'south', HOSTILE[2]];
  const common = facts(sampleCount, origins, random);
  const rows = common.samples.map(({ name }) => [name, ...shares(random, 3)]);
  const tables = { proportions: { columns: ['SAMPLE', ...origins], rows } };
  const bySample = {
    columns: origins.map((name) => ({ name, plot: { title: 'Shares', label: name } })),
    rows: rows.map(([sample, ...cells]) => ({ sample, cells })),
  };
  const figures = { bySample, flaggedSites: 0 };
  return { ...common, kind: 'command', name: 'shares', lines: [], tables, figures, corrections: 0 };
}

/** A summary with findings of a model that no part of weft knows. The last sample and every fifth site are flagged. */
export function withFindings(summary, more = {}) {
  const random = new Random(5);
  const columns = (where) => [
    { name: 'DEPTH', plot: { title: `Wobble by ${where}`, label: HOSTILE[0], note: HOSTILE[2] } },
    ...HOSTILE.map((name) => ({ name, plot: { title: `Blend by ${where}`, label: name } })),
  ];
  const row = (i, isFlagged) => ({
    cells: [i, ...shares(random, 4)],
    ...(isFlagged && { flag: HOSTILE[2] }),
  });
  const modelFindings = {
    title: HOSTILE[1],
    lines: [`${HOSTILE[2]} wobbles.`],
    bySample: {
      columns: columns('sample'),
      rows: summary.samples.map(({ name }, i, all) => ({ sample: name, ...row(i, i === all.length - 1) })),
    },
    bySite: {
      columns: columns('site'),
      rows: range(0, 5000).map((i) => ({ ...placeOf(i, 5000), ...row(i, i % 5 === 0) })),
    },
    tables: [{ name: '../up', title: HOSTILE[0], columns: [HOSTILE[1]], rows: [[HOSTILE[2]], [null]] }],
    flaggedSites: 1000,
    ...more,
  };
  return { ...summary, modelFindings };
}
