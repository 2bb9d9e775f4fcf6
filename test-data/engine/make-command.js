// Makes the stored files of a command that imputes and then makes three passes. Run it as make.js is run:
//   npx tsx test-data/engine/make-command.js v1-command
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runCommand } from '../../packages/engine/src/index.ts';
import { PLACES, relocateWork } from '../../packages/engine/test/relocate.ts';

const checkout = fileURLToPath(new URL('../..', import.meta.url));
const folder = join(checkout, 'test-data/engine', process.argv[2], '/');
const cohort = (name) => join(checkout, 'test-data/cohort', name);
const plugin = (name) => join(checkout, 'packages/engine/test/plugins', name);

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
await runCommand({
  plugin: plugin('analyses.js'),
  command: 'moments',
  imputation: { plugin: plugin('toy.js'), model: 'frequency', out: `${folder}imputed.vcf` },
  alignments: ['S01', 'S03'].map((name) => cohort(`reads/${name}.bam`)),
  sites: cohort('sites.txt'),
  phenotypes: cohort('phenotypes.csv'),
  traits: ['weight'],
  ...{ region: 'chr1:1-1000', windowSites: 5, flankSites: 1, work: `${folder}work`, keep: 'all' },
  out: `${folder}moments.tsv`,
  tables: { pairs: `${folder}pairs.tsv` },
});
await relocateWork(`${folder}work`, [
  [folder, PLACES.folder],
  [checkout, PLACES.checkout],
]);
