// Scores the segments of `weft ancestry`: npx tsx packages/testing/src/admixture/score.ts TRUTH.bed FOUND.bed
import { ancestryAccuracy } from './accuracy.ts';

const [truth, found] = process.argv.slice(2);
if (!found) {
  console.error('Usage: score.ts TRUTH.bed FOUND.bed');
  process.exit(2);
}
console.log(`${(100 * ancestryAccuracy(truth, found)).toFixed(2)}% of local ancestries are right.`);
