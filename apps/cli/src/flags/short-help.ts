import type { Listed, ModelOutline } from '@weft/library/catalogue';
import type { Command, Option } from 'commander';
import { peek, type Session } from '../session.ts';

/** The flags that most runs need. */
const USUAL = [
  ...[
    'bams',
    'vcf',
    'sites',
    'reference',
    'region',
    'panel',
    'pedigree',
    'map',
    'phenotypes',
    'trait',
    'covariates',
  ],
  ...[
    'out',
    'phase',
    'corrected',
    'report',
    'model',
    'command',
    'workflow',
    'job-minutes',
    'threads',
    'memory',
  ],
];

/** Leaves in `--help` the usual flags and a plugin's own, under one heading. Of a model that was not asked for, only its letters. */
export function shortenHelp(
  command: Command,
  { args, showsAllFlags }: Session,
  model?: Listed<ModelOutline>,
  unused: readonly string[] = [],
): void {
  // A hidden flag would not be suggested for a misspelt one.
  if (showsAllFlags || !args.some((arg) => arg === '--help' || arg === '-h')) return;
  const isAskedFor = peek(args, '--model').length > 0;
  const isOwn = ({ helpGroupHeading: heading, short }: Option) =>
    heading === 'Analysis:' || (heading === `With --model ${model?.name}:` && (isAskedFor || !!short));
  for (const option of command.options) {
    if (isOwn(option) && (isAskedFor || !model)) continue;
    if (isOwn(option) || (USUAL.includes(option.name()) && !unused.includes(option.name())))
      option.helpGroup('Options:');
    else option.hideHelp();
  }
  command.configureHelp({ ...command.configureHelp(), showGlobalOptions: false });
  command.addHelpText('after', `\nEvery flag: weft ${command.name()} --help-all`);
}
