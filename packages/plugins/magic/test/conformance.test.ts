import { test } from 'vitest';
import { conformanceChecks } from 'weft/conformance';
import plugin from '../src/index.ts';

const checks = conformanceChecks(plugin, {
  magic: { options: { founders: 'FOUNDER1,FOUNDER2,FOUNDER3,FOUNDER4' } },
});

for (const { name, run } of checks) test(name, run);
