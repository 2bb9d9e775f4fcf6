// Compares weft's estimate of its accuracy with the truth over many runs. Usage: npm run bench:estimates -- [SEED]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { compare, INACCURATE, tally, TOLERANCE, type Comparison } from './compare.ts';
import { allTrials, Maker } from './trials.ts';

const seed = Number(process.argv[2] ?? 1);
const shared = process.env.WEFT_SHARED ?? fileURLToPath(new URL('../../../shared', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'weft-estimates-'));
const print = (...cells: (string | number)[]) => console.log(`| ${cells.join(' | ')} |`);

try {
  const comparisons: Comparison[] = [];
  print('Cohort', 'Samples', 'Input', 'Model', 'True r²', 'Estimate', '95% interval');
  print(...new Array<string>(7).fill('---'));
  for await (const trial of allTrials(new Maker(folder, seed), shared)) {
    const comparison = compare(trial, folder, seed);
    const { cohort, samples, input, model, r2, estimate } = comparison;
    const interval = estimate?.interval?.map((end) => end.toFixed(2)).join('-') ?? '';
    print(cohort, samples, input, model, r2.toFixed(3), estimate?.r2.toFixed(3) ?? 'none', interval);
    comparisons.push(comparison);
  }
  const { runs, estimated, close, covered, wronglyAccurate } = tally(comparisons);
  console.log(
    `\nOf ${runs} runs, ${estimated} gave a number: ${close} within ${TOLERANCE} of the truth, and ${covered} with the truth ` +
      `in their interval. ${wronglyAccurate} with a true r² under ${INACCURATE} were called accurate.`,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
