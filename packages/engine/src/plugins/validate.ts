import {
  GENOTYPE_FORMS,
  isGenotypeForm,
  type Analysis,
  type Command,
  type Model,
  type Needs,
  type OptionSpec,
  type Pass,
  type TableSpec,
} from '@weft/core';

const OPTION_TYPES = ['number', 'integer', 'boolean', 'text', 'file'];
const TABLE_KEYS = { model: ['site'], command: ['site', 'sitePair', 'samplePair', 'none'] };
const NAME = /^[A-Za-z][\w-]*$/;

type Kind = keyof typeof TABLE_KEYS;

/** What is wrong with the shape of a plugin, which may have been written without types. */
export function faultOfPlugin(plugin: {
  readonly models: readonly Model[];
  readonly commands: readonly Command[];
}): string | undefined {
  if (![plugin.models, plugin.commands].every((list) => Array.isArray(list))) {
    return 'its models and its commands must be arrays';
  }
  return [
    ...plugin.models.map((model) => faultOfAnalysis(model, 'model', ['fit', 'decode'])),
    ...plugin.commands.map(
      (command) => faultOfAnalysis(command, 'command', ['analyse', 'summarise']) ?? faultOfCommand(command),
    ),
  ].find(Boolean);
}

function faultOfAnalysis<A extends Analysis>(
  analysis: A | undefined,
  kind: Kind,
  methods: readonly (keyof A & string)[],
): string | undefined {
  if (typeof analysis?.name !== 'string' || !NAME.test(analysis.name)) {
    return `each ${kind} needs a name of letters, digits and hyphens`;
  }
  const subject = `the ${kind} '${analysis.name}'`;
  const missing = methods.find((method) => typeof analysis[method] !== 'function');
  if (missing) return `${subject} has no function '${missing}'`;
  const needs = faultOfNeeds(kind, analysis.needs);
  if (needs) return `${subject} ${needs}`;
  const tables = Object.entries<TableSpec | undefined>(analysis.tables ?? {});
  const keyless = tables.find(([, spec]) => !TABLE_KEYS[kind].includes(spec?.key ?? 'site'));
  if (keyless)
    return `the key of the table '${keyless[0]}' of ${subject} must be ${TABLE_KEYS[kind].join(' or ')}`;
  const options = Object.entries<OptionSpec | undefined>(analysis.options ?? {});
  const bad = options.find(([name, spec]) => !NAME.test(name) || !OPTION_TYPES.includes(spec?.type ?? ''));
  return (
    bad && `the option '${bad[0]}' of ${subject} needs a plain name and a type (${OPTION_TYPES.join(', ')})`
  );
}

function faultOfNeeds(
  kind: Kind,
  { evidence, genotypes, phenotypes, covariates }: Partial<Needs> = {},
): string | undefined {
  const hasEvidence = ['fragments', 'likelihoods'].includes(evidence ?? '');
  const wanted = "must give needs.evidence as 'fragments' or 'likelihoods'";
  if (kind === 'model') {
    if (!hasEvidence) return wanted;
    return genotypes || phenotypes || covariates
      ? 'needs genotypes or phenotypes, which only a command can have'
      : undefined;
  }
  if (genotypes ? evidence || !isGenotypeForm(genotypes) : !hasEvidence)
    return `${wanted}, or in its place needs.genotypes as one of '${GENOTYPE_FORMS.join("', '")}'`;
  return covariates && !phenotypes
    ? 'needs covariates, which come from the table of needs.phenotypes'
    : undefined;
}

function faultOfCommand(command: Command): string | undefined {
  const { name, output, tables = {}, summaries = {}, segments, passes = [], needs } = command;
  const isPass = (pass?: Partial<Pass<never>>) =>
    typeof pass?.analyse === 'function' && typeof pass.merge === 'function';
  if (!Array.isArray(passes) || !(passes as Partial<Pass<never>>[]).every(isPass))
    return `the passes of the command '${name}' must be an array of { analyse, merge, finish }`;
  if (needs.genotypes && (command.corrections || command.scanRecords))
    return `the command '${name}' needs genotypes, so it can neither correct nor scan the records of its input`;
  if (command.phases)
    return output === 'genotypes' && needs.evidence === 'likelihoods'
      ? undefined
      : `the command '${name}' phases, so it must need likelihoods, and its output must be 'genotypes'`;
  if (output === 'segments' ? segments : Object.hasOwn({ ...tables, ...summaries }, output)) return undefined;
  return `the output of the command '${name}' must be one of its tables or summaries, or its segments`;
}
