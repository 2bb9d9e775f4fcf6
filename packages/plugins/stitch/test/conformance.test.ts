import { test } from 'vitest';
import { conformanceChecks } from 'weft/conformance';
import plugin from '../src/index.ts';

const checks = ['diploid', 'pseudo-haploid'].flatMap((method) =>
  conformanceChecks(plugin, { stitch: { options: { founderCount: 4, generations: 100, method } } }).map(
    ({ name, run }) => ({ name: `${name}, ${method}`, run }),
  ),
);

for (const { name, run } of checks) test(name, run);
