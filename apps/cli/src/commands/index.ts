import type { Command } from 'commander';
import type { Session } from '../session.ts';
import { defineDemo } from './demo.ts';
import { defineImpute } from './impute.ts';
import { defineModels } from './models.ts';
import { definePanel } from './panel.ts';
import { definePlan } from './plan.ts';
import { defineScore } from './score.ts';
import { defineSimulate } from './simulate.ts';
import { defineSites } from './sites.ts';
import { defineStage } from './stage.ts';
import { defineStitch } from './stitch.ts';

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
  {
    name: 'stitch',
    group: 'Imputation',
    summary: "Impute with STITCH's own command line",
    define: defineStitch,
  },
  { name: 'sites', group: 'Imputation', summary: 'Find SNPs in the pooled reads', define: defineSites },
  {
    name: 'panel',
    group: 'Imputation',
    summary: 'Prepare a reference panel once, for many runs',
    define: definePanel,
  },
  { name: 'models', group: 'Imputation', summary: 'List the models and the plugins', define: defineModels },
  {
    name: 'demo',
    group: 'Trying it',
    summary: 'Simulate a small cohort, impute it and score it',
    define: defineDemo,
  },
  {
    name: 'simulate',
    group: 'Trying it',
    summary: 'Make a cohort of BAM files, with its true genotypes',
    define: defineSimulate,
  },
  {
    name: 'score',
    group: 'Trying it',
    summary: 'Compare imputed genotypes with true ones',
    define: defineScore,
  },
  {
    name: 'plan',
    group: 'Clusters',
    summary: 'Write a Snakemake workflow and a Slurm profile for a run',
    define: definePlan,
  },
  { name: 'stage', group: 'Clusters', summary: 'Run one job of a planned workflow', define: defineStage },
];
