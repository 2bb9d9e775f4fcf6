import { test } from 'vitest';
import { conformanceChecks } from 'weft/conformance';
import plugin from '../src/index.ts';

const checks = ['diploid', 'pseudo-haploid'].flatMap((method) =>
  conformanceChecks(plugin, { stitch: { options: { founderCount: 4, generations: 100, method } } }).map(
    ({ name, run }) => ({ name: `${name}, ${method}`, run }),
  ),
);

for (const { name, run } of checks) test(name, run);

const onLikelihoods = plugin.models.map((model) => ({
  ...model,
  needs: { ...model.needs, evidence: 'likelihoods' },
}));
const setup = { stitch: { options: { founderCount: 4, generations: 100 } } };
for (const { name, run } of conformanceChecks({ ...plugin, models: onLikelihoods }, setup))
  test(`${name}, on likelihoods`, run);
