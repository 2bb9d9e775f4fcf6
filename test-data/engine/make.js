// Makes the stored files that today's weft writes, for later versions to be tested on. Run it, after a build, only
// when a format gets a new version, and keep the folders of the versions that are still read:
//   npx tsx test-data/engine/make.js v1
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { extractOnly } from '@weft/library/tools';
import { EXTRACTION } from '@weft/store';
import { impute } from '../../packages/engine/src/index.ts';
import { PLACES, relocateFile } from '../../packages/engine/test/relocate.ts';

const checkout = fileURLToPath(new URL('../..', import.meta.url));
const folder = join(checkout, 'test-data/engine', process.argv[2], '/');
const cohort = (name) => join(checkout, 'test-data/cohort', name);
const moves = [
  [folder, PLACES.folder],
  [checkout, PLACES.checkout],
];
const common = {
  plugin: join(checkout, 'packages/engine/test/plugins/toy.js'),
  work: `${folder}work`,
  keep: 'all',
};
const sites = { region: 'chr1:1-1000', windowSites: 5, flankSites: 1 };
const reads = {
  alignments: ['S01', 'S02'].map((name) => cohort(`reads/${name}.bam`)),
  sites: cohort('sites.txt'),
};

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder);
await extractOnly({ ...reads, ...sites, work: common.work, out: `${folder}reads.extracted` });
await relocateFile(`${folder}reads.extracted`, moves, { kind: EXTRACTION, record: 'extracted' });
await impute({
  ...common,
  ...reads,
  ...sites,
  model: 'frequency',
  options: { pseudocount: 'auto' },
  out: `${folder}reads.vcf`,
  saveModel: `${folder}model.weft`,
});
await impute({
  ...common,
  ...sites,
  model: 'panel',
  out: `${folder}calls.vcf`,
  genotypes: cohort('truth.vcf.gz'),
  samples: ['S03', 'S04'],
  panels: [{ path: cohort('truth.vcf.gz') }],
});
for (const name of readdirSync(common.work).filter((each) => each.startsWith('run-'))) {
  await relocateFile(join(common.work, name, 'job.weft'), moves);
}
