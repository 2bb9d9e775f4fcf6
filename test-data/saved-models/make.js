// Saves each built-in model, beside the genotypes that it gives, for later versions to be tested on. Run it from the
// repository's root, after a build, only for a model whose parameters get a new version, and keep the older files:
//   node test-data/saved-models/make.js 1 stitch
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { CASES } from './cases.js';

const [version, ...names] = process.argv.slice(2);
for (const name of names) {
  const stem = `test-data/saved-models/${name}.v${version}`;
  const outputs = ['--save-model', `${stem}.weft`, '--out', `${stem}.vcf.gz`, '--keep', 'nothing'];
  const flags = ['--model', name, ...CASES[name].input, ...CASES[name].fit, ...outputs];
  execFileSync(process.execPath, ['dist/weft.js', 'impute', ...flags], { stdio: 'inherit' });
  rmSync(`${stem}.vcf.gz.tbi`);
}
