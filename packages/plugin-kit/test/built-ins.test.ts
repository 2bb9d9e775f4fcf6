import { readdirSync } from 'node:fs';
import { describe, test } from 'vitest';
import { repoPath } from '../../../tools/testing/paths.ts';
import { conformanceChecks } from '../src/conformance/index.ts';

/** Each plugin is checked once for each of its setups, and with its defaults if it has none here. */
const SETUPS = {
  'model-stitch': ['diploid', 'pseudo-haploid'].map((method) => ({
    stitch: { options: { founderCount: 4, generations: 100, method } },
  })),
  'model-hfhmm': [{ hfhmm: { panels: 1 }, ancestry: { panels: 2 } }],
  'model-trio': [{ trio: { options: { founderCount: 4 } } }],
  'model-gedi': [{ errors: { pedigree: true, options: { founderCount: 4 } } }],
  'model-magic': [{ magic: { options: { founders: 'FOUNDER1,FOUNDER2,FOUNDER3,FOUNDER4' } } }],
};

for (const folder of readdirSync(repoPath('packages')).filter((name) => name.startsWith('model-'))) {
  const { default: plugin } = await import(repoPath('packages', folder, 'src/index.ts'));
  for (const setups of SETUPS[folder] ?? [{}]) {
    describe(`${folder} ${JSON.stringify(setups)}`, () => {
      for (const { name, run } of conformanceChecks(plugin, setups)) test(name, run);
    });
  }
}
