// R/qtl simulates an F2 with errors and gaps, and calculates its genotype probabilities. weft must give the same.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect, test } from 'vitest';

const folder = scratchFolder();
const SCRIPT = `
library(qtl); set.seed(1)
map <- sim.map(c(100, 60), c(40, 7), include.x = FALSE)
cross <- sim.cross(map, n.ind = 60, type = "f2", error.prob = 0.02, missing.prob = 0.3)
cross <- calc.genoprob(cross, error.prob = 0.01, map.function = "haldane")
markers <- markernames(cross); ids <- paste0("S", 1:60)
csv <- function(x, path) write.csv(x, path, row.names = FALSE, quote = FALSE)
csv(data.frame(id = ids, matrix(c("A", "H", "B")[pull.geno(cross)], 60, dimnames = list(NULL, markers))), "geno.csv")
csv(data.frame(id = c("A", "B"), matrix(c("A", "B"), 2, 47, dimnames = list(NULL, markers))), "founders.csv")
csv(data.frame(marker = markers, chr = rep(1:2, c(40, 7)), pos = unlist(map)), "map.csv")
for (chr in cross$geno) write(aperm(chr$prob, c(3, 1, 2)), "expected.txt", 1, append = TRUE)
`;

const linesOf = (name: string) => readFileSync(join(folder, name), 'utf8').trimEnd().split('\n');

test("an F2's origin probabilities are those of calc.genoprob", () => {
  execFileSync('Rscript', ['-'], { cwd: folder, input: SCRIPT });
  const flags = `impute --model magic --design f2 --vcf geno.csv --founder-genotypes founders.csv --map map.csv
    --genotype-error 0.01 --offspring-error 0 --founder-error 0 --no-estimate-errors
    --out out.vcf --origins origins.tsv`;
  const { status, stderr } = weft(flags.split(/\s+/), { cwd: folder });
  expect(status, stderr).toBe(0);

  const expected = linesOf('expected.txt').map(Number);
  const found = new Float64Array(expected.length);
  const sites = new Map();
  for (const line of linesOf('origins.tsv').slice(1)) {
    const [contig, position, sample, first, second, probability] = line.split('\t');
    const site = sites.get(`${contig}:${position}`) ?? sites.size;
    sites.set(`${contig}:${position}`, site);
    const genotype = Number(first === 'B') + Number(second === 'B');
    found[3 * (60 * site + Number(sample.slice(1)) - 1) + genotype] = Number(probability);
  }
  expect(expected).toHaveLength(3 * 60 * 47);
  expect(Math.max(...expected.map((value, i) => Math.abs(value - found[i])))).toBeLessThan(1e-5);
});
