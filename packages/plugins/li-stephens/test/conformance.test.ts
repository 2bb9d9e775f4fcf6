import { test } from 'vitest';
import { conformanceChecks } from 'weft/conformance';
import plugin from '../src/index.ts';

for (const { name, run } of conformanceChecks(plugin)) test(name, run);

const variants = [{ method: 'gibbs' }, { method: 'fish' }, { ages: true }, { states: 8 }];
for (const options of variants) {
  const checks = conformanceChecks(
    { ...plugin, commands: [] },
    { 'li-stephens': { options, panels: 2, map: true } },
  );
  for (const { name, run } of checks.slice(1))
    test(`${name}, with two panels and ${JSON.stringify(options)}`, run);
}
