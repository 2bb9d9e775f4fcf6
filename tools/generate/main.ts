// Rewrites every committed file that is made from the source. A test fails if one is stale.
import { writeFileSync } from 'node:fs';
import { GENERATED, generate } from './generated.ts';

for (const path of Object.keys(GENERATED)) writeFileSync(path, await generate(path));
