import { test } from 'vitest';
import { conformanceChecks } from 'weft/conformance';
import plugin from '../src/index.ts';

const checks = conformanceChecks(plugin, { trio: { options: { founderCount: 4 } } });

for (const { name, run } of checks) test(name, run);
