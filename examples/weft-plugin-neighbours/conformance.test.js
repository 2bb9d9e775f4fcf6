import { test } from 'node:test';
import { conformanceChecks } from 'weft/conformance';
import plugin from './index.js';

for (const { name, run } of conformanceChecks(plugin)) test(name, run);
