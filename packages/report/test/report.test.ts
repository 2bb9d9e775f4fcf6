import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@weft/testing/paths';
import { describe, expect, test } from 'vitest';
import { writeReport, writeSummary } from '../src/index.ts';
import { scatter } from '../src/plots/scatter.ts';
import { composeReport } from '../src/report.ts';
import { shellWord } from '../src/words.ts';
import { sharesSummary, ratesSummary, imputeSummary, scoreOf } from './summaries.ts';

const folder = scratchFolder();
const version = '1.2.3';
const judge = (summary, score) => composeReport({ summary, score, version });
const adviceOn = (summary) =>
  judge(summary)
    .verdict.next.map(({ text, command }) => `${text} ${command}`)
    .join('\n');

describe('the verdict on an imputation', () => {
  const summary = imputeSummary();
  const estimating = (changes) => ({ ...summary, accuracy: { ...summary.accuracy, ...changes } });

  test.each([
    ['good', { r2: 0.95 }],
    ['caution', { r2: 0.8 }],
    ['poor', { r2: 0.5 }],
    ['caution', { r2: 0.91, interval: [0.84, 0.96] }],
  ])('is %s at %j', (level, accuracy) => {
    expect(judge(estimating(accuracy)).verdict.level).toBe(level);
  });

  test('without an estimate says why, and is never good', () => {
    const verdictOf = (noEstimate) => judge({ ...summary, accuracy: undefined, noEstimate }).verdict;
    expect(verdictOf({ reason: 'it is Tuesday' })).toMatchObject({
      level: 'unknown',
      grounds: expect.arrayContaining(['The accuracy cannot be estimated: it is Tuesday.']),
    });
    expect(verdictOf({ reason: '', interval: [0.8, 1] }).level).toBe('unknown');
    expect(verdictOf({ reason: '', interval: [0.3, 0.6] }).level).toBe('poor');
  });

  test('trusts the truth over the estimate', () => {
    expect(judge(summary, scoreOf(summary, 0.5)).verdict.level).toBe('poor');
  });

  test('warns of posteriors that overrate themselves, and of a choice at the edge', () => {
    expect(adviceOn(summary)).not.toMatch(/face value|larger one/);
    expect(adviceOn(estimating({ r2: 0.8 }))).toMatch(/face value/);
    expect(adviceOn({ ...summary, tuning: { ...summary.tuning, chosen: { founderCount: 8 } } })).toMatch(
      /larger one/,
    );
  });

  test('advises a filter on HWE only where most sites pass it', () => {
    expect(adviceOn(summary)).toMatch(/80% of them. bcftools view -i 'INFO_SCORE>0.4 && HWE>1e-6'/);
    const inbred = { ...summary, sitePoints: summary.sitePoints.map((point) => ({ ...point, hwe: 0 })) };
    expect(adviceOn(inbred)).toMatch(/Do not filter on HWE.* -i 'INFO_SCORE>0.4' /);
  });

  test('names the samples that stand out, and no others', () => {
    const faults = {
      5: { depth: 0 },
      6: { depth: 0.01 },
      7: { heterozygosity: 0.6 },
      8: { depth: 30 },
      9: { confidence: 0.7 },
    };
    const { outliers } = judge({
      ...summary,
      samples: summary.samples.map((sample, i) => ({ ...sample, ...faults[i] })),
    });
    expect(
      outliers.map(({ sample, reasons }) => `${sample.at(-1)} ${reasons.join().split(' (')[0]}`),
    ).toEqual(['5 no data', '6 low depth', '7 high heterozygosity', '9 low confidence']);
  });
});

describe('the verdict on a command', () => {
  const summary = ratesSummary();

  test.each(['good', 'caution', 'poor', 'unknown'])('is %s if the command says so', (level) => {
    const verdict = { level, headline: 'It is so', next: ['Do this.'] };
    expect(judge({ ...summary, verdict }).verdict).toMatchObject({ level, headline: 'It is so' });
    expect(adviceOn({ ...summary, verdict })).toContain('Do this.');
  });

  test('is not guessed from the names of its columns', () => {
    const tables = {
      bySample: { columns: ['SAMPLE', 'ERROR_RATE', 'VERDICT'], rows: [['a', 0.5, 'not-parent']] },
    };
    expect(judge({ ...summary, verdict: undefined, figures: undefined, tables }).verdict.level).toBe(
      'unknown',
    );
  });

  test('is lowered by a flagged sample, which is named', () => {
    const flagged = ratesSummary();
    flagged.figures.bySample.rows[9].flag = 'high rate';
    expect(judge(flagged).verdict.level).toBe('caution');
    expect(adviceOn(flagged)).toContain('sample-of-the-cohort-9');
  });

  test.each([
    [0.95, 'good'],
    [0.8, 'caution'],
    [0.5, 'poor'],
  ])('on genotypes that were imputed at an r2 of %d is %s', (r2, level) => {
    const imputed = imputeSummary();
    const imputation = { ...imputed, accuracy: { ...imputed.accuracy, r2 } };
    expect(judge({ ...summary, imputation }).verdict.level).toBe(level);
  });
});

test("a command's table is shown from the rows that it calls worst", () => {
  const firstOf = (worst) => {
    const rows = [
      ['a', 'ok', 1],
      ['b', 'odd', 2],
      ['c', 'ok', 3],
    ];
    const tables = { pairs: { columns: ['NAME', 'KIND', 'SIZE'], rows, worst } };
    const shown = judge({ ...ratesSummary(), tables }).sections.flatMap((section) => section.tables ?? []);
    return shown.find(({ name }) => name === 'pairs').rows[0][0];
  };
  expect([undefined, { column: 'KIND', values: ['odd'] }, { column: 'SIZE' }].map(firstOf)).toEqual([
    'a',
    'b',
    'c',
  ]);
});

test('a path in a command stays one word', () => {
  const path = `a b'$(echo x)"\`;*`;
  expect(spawnSync('sh', ['-c', `printf %s ${shellWord(path)}`], { encoding: 'utf8' }).stdout).toBe(path);
});

test('a crowded plot keeps its outlier', () => {
  const crowd = Array.from({ length: 50_000 }, (_, i) => ({ x: i % 100, y: i % 7 }));
  const [dots] = scatter({}, [...crowd, { x: 50, y: 99 }], {}).options.marks;
  expect(dots.data.length).toBeLessThan(1000);
  expect(dots.data).toContainEqual({ x: 50, y: 99 });
});

describe('the files', () => {
  const summary = imputeSummary();
  const [path, json, tables] = ['run.html', 'run.json', 'run.tables'].map((name) => join(folder, name));

  test('have the same numbers as JSON and as TSV', () => {
    const score = scoreOf(summary);
    expect(writeReport(path, { summary, score, version })).toEqual([path, json, tables]);
    expect(JSON.parse(readFileSync(json, 'utf8'))).toMatchObject({
      format: 1,
      weft: version,
      summary,
      score,
    });
    const [columns, ...rows] = readFileSync(join(tables, 'samples.tsv'), 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => line.split('\t'));
    expect(rows.map((row) => Number(row[columns.indexOf('LOST_DUPLICATE')]))).toEqual(
      summary.samples.map(({ reads }) => reads.lost.duplicate),
    );
    expect(rows[3][0]).toBe("'=1+1\\t&amp;");
  });

  test("replace an earlier report's tables, and nobody else's", () => {
    writeReport(path, { summary, score: scoreOf(summary), version });
    writeFileSync(join(tables, 'mine.tsv'), '');
    writeReport(path, { summary: sharesSummary(), version });
    expect(readdirSync(tables).sort()).toEqual(['mine.tsv', 'mosaics.tsv', 'proportions.tsv', 'samples.tsv']);
  });

  test('can be the JSON alone', () => {
    writeSummary(join(folder, 'alone.json'), { summary, version });
    expect(JSON.parse(readFileSync(join(folder, 'alone.json'), 'utf8')).verdict.level).toBe('good');
  });

  test('leave no page if the numbers cannot be written', () => {
    writeFileSync(join(folder, 'blocked.tables'), '');
    expect(() => writeReport(join(folder, 'blocked.html'), { summary, version })).toThrow(
      /Cannot write .*blocked.tables/,
    );
    expect(existsSync(join(folder, 'blocked.html'))).toBe(false);
  });

  test('are written of a run with no site and one sample', () => {
    const none = {
      sites: 0,
      contigs: [],
      sitePoints: [],
      frequencyBins: [],
      track: [],
      convergence: [],
      mosaics: [],
    };
    writeReport(path, {
      summary: { ...summary, ...none, samples: summary.samples.slice(0, 1), accuracy: undefined },
      version,
    });
    expect(readFileSync(path, 'utf8')).toContain('There was no site to impute');
    expect(readFileSync(path, 'utf8')).not.toMatch(/NaN|undefined/);
  });

  test.each([
    ['impute', () => imputeSummary(10_000, 40)],
    ['rates', () => ratesSummary(10_000)],
    ['shares', () => sharesSummary(10_000)],
  ])('of %s stay under 5 MB for 10,000 samples', (_, make) => {
    const large = make();
    writeReport(path, { summary: large, score: scoreOf(large), version });
    expect(statSync(path).size).toBeLessThan(5e6);
  });
});
