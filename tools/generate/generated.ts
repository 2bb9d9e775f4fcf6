import { format, resolveConfig } from 'prettier';
import { apiReport } from './api-report.ts';
import { commandsPage } from './commands-page.ts';
import { withStitchFlags } from './stitch-flags.ts';

/** What makes each generated file, by its path from the repository's root. */
export const GENERATED: Readonly<Record<string, (path: string) => string | Promise<string>>> = {
  'docs/commands.md': commandsPage,
  'docs/from-stitch.md': withStitchFlags,
  'packages/library/api-report.md': apiReport,
};

/** The text that a generated file should have. */
export async function generate(path: string): Promise<string> {
  return format(await GENERATED[path](path), { ...(await resolveConfig(path)), filepath: path });
}
