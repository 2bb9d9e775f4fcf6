import { flagOf, resolveOptions, UsageError, type OptionSpec, type OptionValue } from '@weft/core';
import { Option, type Command } from 'commander';

/** A flag is declared like a plugin's option, with a little more about how it is typed and shown. */
export type Flag = OptionSpec & {
  /** The placeholder in the help. */
  readonly value?: string;
  /** Whether it may be given several times, or followed by several values. */
  readonly many?: 'repeated' | 'listed';
  readonly hidden?: boolean;
};

export type Flags = Readonly<Record<string, Flag>>;

/** The values that the user typed. A default is only shown: it belongs to whoever takes the value. */
export type Typed<F extends Flags> = {
  readonly [Name in keyof F as F[Name] extends { required: true } ? Name : never]: ValueOf<F[Name]>;
} & {
  readonly [Name in keyof F as F[Name] extends { required: true } ? never : Name]?: ValueOf<F[Name]>;
};

type ValueOf<F> = F extends { many: string } ? string[] : OptionValue<F>;

const PLACEHOLDERS = { number: 'X', integer: 'N', text: 'TEXT', file: 'FILE', boolean: '' };

/** Adds flags to a command under one heading, and gives the function that reads and checks their values. */
export function addFlags<const F extends Flags>(
  command: Command,
  heading: string,
  flags: F,
  owner = `weft ${command.name()}`,
): () => Typed<F> {
  const given = new Map<string, unknown>();
  for (const [name, flag] of Object.entries(flags)) {
    for (const option of optionsOf(name, flag)) {
      command.addOption(option.helpGroup(`${heading}:`));
      command.on(`option:${option.name()}`, (value?: string) => {
        const earlier = given.get(name);
        if (flag.many) given.set(name, [...((earlier ?? []) as string[]), value]);
        else if (flag.type === 'boolean') given.set(name, option.long === flagOf(name));
        else if (earlier === undefined || earlier === value) given.set(name, value);
        else throw new UsageError(`${flagOf(name)} was given twice, with different values. Keep one.`);
      });
    }
  }
  return () => {
    const entries = Object.entries(flags).flatMap(([name, flag]): [string, unknown][] => {
      const value = given.get(name);
      if (value === undefined && !flag.required) return [];
      if (Array.isArray(value)) return [[name, value]];
      if (value === '') throw new UsageError(`${flagOf(name)} was given an empty value.`);
      // A missing flag is asked for by its long name.
      const spec = value === undefined ? { ...flag, short: undefined } : flag;
      return Object.entries(resolveOptions({ name: owner, options: { [name]: spec } }, { [name]: value }));
    });
    return Object.fromEntries(entries) as Typed<F>;
  };
}

/** A switch can be typed either way, to override a config file; the help shows the way that changes it. */
function optionsOf(name: string, flag: Flag): Option[] {
  const long = flagOf(name);
  const spelt = (text: string) => (flag.short ? `-${flag.short}, ${text}` : text);
  if (flag.type === 'boolean') {
    const [on, off] = [long, `--no-${long.slice(2)}`];
    const shown = flag.default
      ? new Option(spelt(off), `turn off: ${flag.summary}`)
      : new Option(spelt(on), flag.summary);
    return [shown.hideHelp(flag.hidden ?? false), new Option(flag.default ? on : off).hideHelp()];
  }
  const choices = 'choices' in flag ? flag.choices : undefined;
  const placeholder =
    flag.value ?? (choices ? 'NAME' : PLACEHOLDERS[flag.type] + ('auto' in flag && flag.auto ? '|auto' : ''));
  const notes = [
    choices?.join(', '),
    flag.required && 'required',
    flag.many === 'repeated' && 'may be repeated',
    flag.default !== undefined && `default: ${flag.default}`,
  ].filter(Boolean);
  const option = new Option(
    `${spelt(long)} <${placeholder}${flag.many === 'listed' ? '...' : ''}>`,
    notes.length > 0 ? `${flag.summary} (${notes.join('; ')})` : flag.summary,
  );
  return [option.hideHelp(flag.hidden ?? false)];
}

/** The same flags, with those left out of the help for which `shown` is false. */
export function showing<F extends Flags>(flags: F, shown: { readonly [Name in keyof F]?: unknown }): F {
  const entries = Object.entries(flags).map(([name, flag]) => [
    name,
    { ...flag, hidden: Object.hasOwn(shown, name) && !shown[name] },
  ]);
  return Object.fromEntries(entries) as F;
}
