// Prints the closing line of a CI run from the test runner's JSON results.
import { readFileSync } from 'node:fs';

const files = process.argv.slice(2).flatMap((path) => JSON.parse(readFileSync(path, 'utf8')).testResults);
const count = (status) =>
  files.flatMap((file) => file.assertionResults).filter((test) => test.status === status).length;
// A file that cannot even be loaded fails without a failed test.
const brokenFiles = files.filter(
  (file) => file.status === 'failed' && file.assertionResults.every((test) => test.status !== 'failed'),
);

console.log(`${count('passed')} passed, ${count('failed') + brokenFiles.length} failed`);
