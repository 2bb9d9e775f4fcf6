import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { repoPath } from '@weft/testing/paths';
import { weft } from '@weft/testing/weft';
import { expect } from 'vitest';

export const data = (name) => repoPath('test-data/copying', name);

export function linesOf(path) {
  const bytes = readFileSync(path);
  return (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().trimEnd().split('\n');
}

export const rowsOf = (path) =>
  linesOf(path)
    .filter((line) => !line.startsWith('#'))
    .map((line) => line.split('\t'));

/** Ways to work in one folder. */
export function inFolder(cwd) {
  const at = (name) => join(cwd, name);
  const attempt = (...args) =>
    weft(args[0] === 'panel' || args.includes('--threads') ? args : [...args, '--threads', '1'], { cwd });
  /** Gives what the command printed. */
  function run(...args) {
    const { status, stderr } = attempt(...args);
    expect(status, stderr).toBe(0);
    return stderr;
  }
  /** Writes a VCF whose records are `change` of another's. */
  function derive(name, from, change, header = (line) => line) {
    const lines = linesOf(from)
      .filter((line) => line.startsWith('#'))
      .map(header);
    writeFileSync(
      at(name),
      `${[...lines, ...change(rowsOf(from)).map((row) => row.join('\t'))].join('\n')}\n`,
    );
    return at(name);
  }
  return { at, attempt, run, derive };
}

const TRUTH = new Map(rowsOf(data('truth.vcf.gz')).map((row) => [row[1], row.slice(9)]));

export const trueCall = (row, sample) => TRUTH.get(row[1])[sample];

/** Of each sample's neighbouring heterozygotes that both files have, the positions of those that are switched; and the pairs. */
export function switchesIn(rows) {
  const pairs = rows[0].slice(9).flatMap((_, sample) => {
    const hets = rows.filter((row) =>
      [row[9 + sample], trueCall(row, sample)].every((call) => /^(0\|1|1\|0)/.test(call)),
    );
    const turned = hets.map((row) => row[9 + sample][0] !== trueCall(row, sample)[0]);
    return hets.slice(1).map((_, i) => turned[i] !== turned[i + 1]);
  });
  return { pairs: pairs.length, switches: pairs.filter(Boolean).length };
}
