// Writes the declarations of the published entry points into types/.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { bundleDeclarations } from './declarations.ts';

const OUT = 'types';

const files = await bundleDeclarations();
rmSync(OUT, { recursive: true, force: true });
mkdirSync(OUT);
for (const [name, text] of Object.entries(files)) writeFileSync(`${OUT}/${name}`, text);
