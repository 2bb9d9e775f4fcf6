import type { Analysis, Command, Model, OptionSpec } from '@weft/core';

const OPTION_TYPES = ['number', 'integer', 'boolean', 'text', 'file'];
const NAME = /^[A-Za-z][\w-]*$/;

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
      (command) => faultOfAnalysis(command, 'command', ['analyse', 'summarise']) ?? faultOfOutput(command),
    ),
  ].find(Boolean);
}

function faultOfAnalysis<A extends Analysis>(
  analysis: A | undefined,
  kind: string,
  methods: readonly (keyof A & string)[],
): string | undefined {
  if (typeof analysis?.name !== 'string' || !NAME.test(analysis.name)) {
    return `each ${kind} needs a name of letters, digits and hyphens`;
  }
  const subject = `the ${kind} '${analysis.name}'`;
  const missing = methods.find((method) => typeof analysis[method] !== 'function');
  if (missing) return `${subject} has no function '${missing}'`;
  if (!['fragments', 'likelihoods'].includes((analysis as Partial<A>).needs?.evidence ?? '')) {
    return `${subject} must give needs.evidence as 'fragments' or 'likelihoods'`;
  }
  const options = Object.entries<OptionSpec | undefined>(analysis.options ?? {});
  const bad = options.find(([name, spec]) => !NAME.test(name) || !OPTION_TYPES.includes(spec?.type ?? ''));
  return (
    bad && `the option '${bad[0]}' of ${subject} needs a plain name and a type (${OPTION_TYPES.join(', ')})`
  );
}

function faultOfOutput({ name, output, tables = {}, segments }: Command): string | undefined {
  if (output === 'segments' ? segments : Object.hasOwn(tables, output)) return undefined;
  return `the output of the command '${name}' must be one of its tables, or its segments`;
}
