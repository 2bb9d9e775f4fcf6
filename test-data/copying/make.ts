// Makes the panel of 300 people and the 40 others that the guide to panels uses: npx tsx test-data/copying/make.ts
import { renameSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { writeAdmixture } from '@weft/testing/admixture/write';
import { copiedPopulation } from '@weft/testing/copied-population';

const at = (name: string) => fileURLToPath(new URL(name, import.meta.url));
writeAdmixture(at('.'), copiedPopulation({ panel: 300, samples: 40, sites: 1200 }), {
  seed: 1,
  typedEvery: 5,
  depth: 0.5,
});
renameSync(at('A.vcf.gz'), at('panel.vcf.gz'));
rmSync(at('truth.bed'));

// The files named v1 are never remade, as they show that old ones still open. The second is from the work folder of the run:
//   weft panel panel.vcf.gz --region chr1:1-100000 --map map.txt --out panel-v1.weft
//   weft impute --model li-stephens --panel panel.vcf.gz --region chr1:1-20000 --vcf depths.vcf.gz --keep all --out out.vcf.gz
