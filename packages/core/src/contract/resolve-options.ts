import { UsageError } from '../errors.ts';
import type { NumberOption, Options, OptionSchema, OptionSpec } from './options.ts';

/** The long flag of an option: `--error-rate` for `errorRate`. */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Checks `given` against the schema of `owner`, reads numbers from text, and fills in the defaults. */
export function resolveOptions(
  owner: { readonly name: string; readonly options?: OptionSchema },
  given: Readonly<Record<string, unknown>> = {},
): Options {
  const schema = owner.options ?? {};
  const unknown = Object.keys(given).find(
    (name) => given[name] !== undefined && !Object.hasOwn(schema, name),
  );
  if (unknown !== undefined) {
    const known = Object.keys(schema).join(', ') || 'none';
    throw new UsageError(`${owner.name} has no option '${unknown}'. Its options are: ${known}.`);
  }
  const entries = Object.entries(schema).map(([name, spec]) => {
    const flag = spec.short ? `-${spec.short}` : flagOf(name);
    const raw = given[name] ?? spec.default;
    if (raw === undefined) {
      if (spec.required) throw new UsageError(`${owner.name} needs ${flag}: ${spec.summary}.`);
      return [name, undefined] as const;
    }
    const value = parse(spec, raw);
    if (value === undefined) {
      throw new UsageError(`${flag} of ${owner.name} must be ${expected(spec)}, not ${JSON.stringify(raw)}.`);
    }
    return [name, value] as const;
  });
  return Object.fromEntries(entries);
}

function parse(spec: OptionSpec, raw: unknown): Options[string] {
  switch (spec.type) {
    case 'boolean':
      return typeof raw === 'boolean' ? raw : undefined;
    case 'text':
    case 'file':
      return typeof raw === 'string' && (spec.choices?.includes(raw) ?? true) ? raw : undefined;
    default:
      return parseNumber(spec, raw);
  }
}

function parseNumber(spec: NumberOption, raw: unknown): number | 'auto' | undefined {
  if (spec.auto && raw === 'auto') return raw;
  const value = typeof raw === 'string' && raw.trim() !== '' ? Number(raw) : raw;
  if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
  if (spec.type === 'integer' && !Number.isInteger(value)) return undefined;
  return value >= (spec.min ?? -Infinity) && value <= (spec.max ?? Infinity) ? value : undefined;
}

function expected(spec: OptionSpec): string {
  switch (spec.type) {
    case 'boolean':
      return 'true or false';
    case 'text':
    case 'file':
      return spec.choices ? `one of ${spec.choices.join(', ')}` : 'text';
    default:
      return [
        spec.type === 'integer' ? 'a whole number' : 'a number',
        spec.min !== undefined && `from ${spec.min}`,
        spec.max !== undefined && `up to ${spec.max}`,
        spec.auto && 'or auto',
      ]
        .filter(Boolean)
        .join(' ');
  }
}
