import type { Command } from 'commander';
import type { Session } from '../session.ts';
import { defineImpute } from './impute.ts';
import { defineModels } from './models.ts';

/** One `weft NAME`. Its action imports the engine only when it runs, so that help is instant. */
export interface Subcommand {
  readonly name: string;
  readonly summary: string;
  /** Its heading in the help. */
  readonly group: string;
  readonly define: (command: Command, session: Session) => void | Promise<void>;
}

export const COMMANDS: readonly Subcommand[] = [
  {
    name: 'impute',
    group: 'Imputation',
    summary: 'Impute genotypes from reads or from a VCF',
    define: defineImpute,
  },
  { name: 'models', group: 'Imputation', summary: 'List the models and the plugins', define: defineModels },
];
