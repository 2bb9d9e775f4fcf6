import { UsageError } from '@weft/core';
import { openCatalogue, type Catalogue } from '@weft/library/catalogue';
import { readConfig, type Config } from './config.ts';

/** What is settled before the command line is parsed, because it decides which flags there are. */
export interface Session {
  readonly args: readonly string[];
  /** Whether the help is to be whole. */
  readonly showsAllFlags?: boolean;
  readonly config?: Config;
  readonly catalogue: Catalogue;
}

/** The values of one flag, in either `--flag VALUE` or `--flag=VALUE` form. */
export function peek(args: readonly string[], flag: string): string[] {
  return args.flatMap((arg, i) => {
    if (arg === flag) return args.slice(i + 1, i + 2).filter((value) => !value.startsWith('--'));
    return arg.startsWith(`${flag}=`) ? [arg.slice(flag.length + 1)] : [];
  });
}

export async function openSession(args: readonly string[], showsAllFlags = false): Promise<Session> {
  const path = peek(args, '--config').at(-1) ?? process.env.WEFT_CONFIG;
  const config = path ? readConfig(path) : undefined;
  const catalogue = await openCatalogue([
    ...(config?.plugins ?? []).map((specifier) => ({ specifier, folder: config?.folder })),
    ...peek(args, '--plugin').map((specifier) => ({ specifier })),
  ]);
  const names = [...catalogue.models, ...catalogue.commands].map(({ name }) => name);
  const stray = Object.keys(config?.options ?? {}).find((name) => !names.includes(name));
  if (stray !== undefined) {
    throw new UsageError(
      `The config file ${path} has options for '${stray}', which is none of ${names.join(', ')}. ` +
        'Correct the name, or list its plugin.',
    );
  }
  return { args, showsAllFlags, config, catalogue };
}

/** An argument as a shell would need it. */
export function shellWord(arg: string): string {
  return /^[\w@%+=:,./-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`;
}

export function commandLine(args: readonly string[]): string {
  return ['weft', ...args.map(shellWord)].join(' ');
}
