import type { Command } from 'commander';
import { addFlags } from '../flags/flag-group.ts';
import { INPUT_FLAGS } from '../flags/inputs.ts';
import { printResult, printWarning } from '../print/lines.ts';

const FLAGS = {
  truth: { type: 'file', required: true, summary: 'the true genotypes: VCF, BCF or PLINK' },
  vcf: { type: 'file', required: true, summary: 'the imputed genotypes' },
  region: INPUT_FLAGS.region,
  calls: { type: 'boolean', default: false, summary: 'score GT, not DS and GP' },
  allSites: { type: 'boolean', default: false, summary: 'count the true sites that --vcf lacks as missing' },
  json: { type: 'boolean', default: false, summary: 'print all numbers as JSON, with those of each sample' },
} as const;

export function defineScore(command: Command): void {
  const read = addFlags(command, 'Options', FLAGS);
  command.action(async () => {
    const { vcf, json, ...request } = read();
    const { describeScore, scoreGenotypes } = await import('@weft/evaluate');
    const score = await scoreGenotypes({ ...request, imputed: vcf, warn: printWarning });
    if (json) process.stdout.write(`${JSON.stringify(score, null, 2)}\n`);
    else printResult(...describeScore(score));
  });
}
