// Writes an admixed cohort with known ancestry: npx tsx packages/testing/src/admixture/make.ts FOLDER [SETTING=NUMBER ...]
import { DEFAULTS, fixationIndex, simulateAdmixture } from './simulate.ts';
import { writeAdmixture } from './write.ts';

const settings = { ...DEFAULTS, typedEvery: 1, depth: 1 };
const [folder, ...changes] = process.argv.slice(2);
const pairs = changes.map((change) => change.split('='));
if (!folder || pairs.some(([name, value]) => !Object.hasOwn(settings, name) || !(Number(value) >= 0))) {
  const known = Object.entries(settings).map(([name, value]) => `[${name}=${value}]`);
  console.error(`Usage: make.ts FOLDER ${known.join(' ')}`);
  process.exit(2);
}
for (const [name, value] of pairs) settings[name as keyof typeof settings] = Number(value);

const admixture = simulateAdmixture(settings);
writeAdmixture(folder, admixture, settings);
const fst = fixationIndex(admixture.panels[0], admixture.panels[1]);
console.log(`${admixture.positions.length} sites; F_ST between the first two panels is ${fst.toFixed(3)}.`);
