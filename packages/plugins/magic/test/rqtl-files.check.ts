// R/qtl simulates each kind of cross, writes it in its own formats, and calculates its genotype probabilities.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';

const script = (type: string, format: string) => `
library(qtl); set.seed(2)
map <- sim.map(c(40, 30), c(60, 40), include.x = FALSE)
cross <- sim.cross(map, n.ind = 50, type = "${type}", error.prob = 0.01, missing.prob = 0.3)
if ("${type}" == "f2") { data <- cross$geno[[1]]$data; data[, 9] <- c(4, 4, 3)[data[, 9]]; cross$geno[[1]]$data <- data }
write.cross(cross, "${format}", "cross")
cross <- calc.genoprob(cross, error.prob = 0.01, map.function = "haldane")
for (chr in cross$geno) write(chr$prob[, , 1], "expected.txt", 1, append = TRUE)
`;

test.each([
  ['f2', 'csv'],
  ['f2', 'csvr'],
  ['bc', 'csv'],
  ['riself', 'csvr'],
  ['risib', 'csv'],
])('a %s in the format %s has the probabilities of calc.genoprob', (type, format) => {
  const cwd = scratchFolder();
  const linesOf = (name: string) => readFileSync(join(cwd, name), 'utf8').trimEnd().split('\n');
  execFileSync('Rscript', ['-'], { cwd, input: script(type, format) });
  // R/qtl gives all of a call's error to the one other genotype of these crosses, and weft half of it.
  const flags = `impute --model magic --design ${type} --vcf cross.csv --out out.vcf
    --genotype-error ${type === 'f2' ? 0.01 : 0.0198} --offspring-error 0 --no-estimate-errors`;
  const { status, stderr } = weft(flags.split(/\s+/), { cwd });
  expect(status, stderr).toBe(0);

  const expected = linesOf('expected.txt').map(Number);
  const found = linesOf('out.vcf')
    .filter((line) => !line.startsWith('#'))
    .flatMap((line) => line.split('\t').slice(9))
    .map((cell) => parseFloat(cell.split(':')[1]));
  expect([found.length, expected.length]).toEqual([5000, 5000]);
  // The junctions of inbred lines are not quite a Markov chain, and the two programs approximate them differently.
  expect(Math.max(...expected.map((value, i) => Math.abs(value - found[i])))).toBeLessThan(
    type.startsWith('ri') ? 0.03 : 0.002,
  );
});
