import { test } from 'vitest';
import { conformanceChecks } from 'weft/conformance';
import plugin from '../src/index.ts';

const checks = conformanceChecks(plugin, { hfhmm: { panels: 1 }, ancestry: { panels: 2 } });

for (const { name, run } of checks) test(name, run);
