import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { writeReport } from '../src/index.ts';
import { composeReport } from '../src/report.ts';
import { HOSTILE, imputeSummary } from './summaries.ts';

const folder = scratchFolder();
const clean = imputeSummary();
const summary = {
  ...clean,
  samples: clean.samples.map((sample, i) => ({ ...sample, contamination: i === 0 ? 0.25 : 0 })),
  faults: {
    filteredSites: { Repeat: 270 },
    mixtures: [HOSTILE[0]],
    duplicates: [[HOSTILE[1], HOSTILE[2]]],
    referenceBias: { altShare: 0.44, isClear: true },
    temperedShare: 0,
  },
};

test('a mixture is an outlier, and the filter that is advised keeps only PASS', () => {
  const { outliers, verdict } = composeReport({ summary, version: '1' });
  expect(outliers.find(({ sample }) => sample === HOSTILE[0]).reasons.join()).toContain('foreign reads (25');
  expect(verdict.next.at(-1).command).toContain('FILTER="PASS" &&');
});

test('the page has the faults, with names as text, and the table each share', () => {
  writeReport(join(folder, 'run.html'), { summary, version: '1' });
  const page = readFileSync(join(folder, 'run.html'), 'utf8');
  for (const words of ['270 Repeat', 'Foreign reads by sample', 'Samples with the same genotypes'])
    expect(page).toContain(words);
  for (const name of HOSTILE.slice(0, 3)) expect(page).not.toContain(name);
  const [header, first] = readFileSync(join(folder, 'run.tables/samples.tsv'), 'utf8')
    .split('\n')
    .map((line) => line.split('\t'));
  expect(first[header.indexOf('CONTAMINATION')]).toBe('0.25');
});

test('a sample without data is an outlier, unless it is a relative who was asked for', () => {
  const samples = clean.samples.map((sample, i) =>
    i < 2 ? { ...sample, depth: 0, isUngenotyped: i === 0 } : sample,
  );
  const { outliers } = composeReport({ summary: { ...clean, samples }, version: '1' });
  expect(outliers.filter(({ reasons }) => reasons.includes('no data')).map(({ sample }) => sample)).toEqual([
    samples[1].name,
  ]);
});
