// Makes the fixture of the evidence cache's current version. Keep those of earlier versions as they are.
// Usage, in this folder: npx tsx make-chunk.ts
import { writeFileSync } from 'node:fs';
import { packFragments } from '@weft/core';
import { CHUNK_VERSION, encodeChunk } from '@weft/store';

const seen = (site: number, allele: number, quality: number) => ({ site, allele, quality });
const fragments = packFragments([
  [[seen(3, 0, 30), seen(40, 1, 17)], [seen(40, 1, 60)]],
  [],
  [[seen(7, 1, 2), seen(2e9, 0, 93)]],
]);
writeFileSync(`fragments-v${CHUNK_VERSION}.chunk`, encodeChunk([fragments], { from: 0, to: 100 }));
