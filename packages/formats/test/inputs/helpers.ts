import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BGZF_EOF, compressBlocks } from '@weft/formats/bgzf/writer';
import { Cells, openGenotypes } from '@weft/formats/genotypes';
import { repoPath, scratchFolder } from '@weft/testing/paths';

export const fixture = (name) => repoPath('test-data/inputs', name);
export const fixtureText = (name) => readFileSync(fixture(name), 'utf8');

/** Gives a function that writes a file into a folder of its own, with any others beside it. */
export function fileWriter() {
  const root = scratchFolder();
  let count = 0;
  return (content, name = 'input.txt', others = {}) => {
    const folder = join(root, String(count++));
    mkdirSync(folder);
    for (const [file, bytes] of Object.entries({ ...others, [name]: content }))
      writeFileSync(join(folder, file), bytes);
    return join(folder, name);
  };
}

/** A `Warn` that keeps what it is told. */
export function warnings() {
  const warn = (message) => void warn.messages.push(message);
  warn.messages = [];
  return warn;
}

/** A `Warn` for input that should draw none. */
export function warn(message) {
  throw new Error(`unexpected warning: ${message}`);
}

export const bgzip = (content) => Buffer.concat([compressBlocks(Buffer.from(content)).bytes, BGZF_EOF]);

/** A VCF from its samples and records, both written with spaces. A record is `CHROM POS REF ALT FORMAT CELLS...`. */
export function vcf(samples, ...records) {
  const lines = records.map((record) => {
    const [contig, position, ref, alt, ...rest] = record.split(' ');
    return [contig, position, '.', ref, alt, '.', '.', '.', ...rest].join('\t');
  });
  const columns = `#CHROM POS ID REF ALT QUAL FILTER INFO${samples && ` FORMAT ${samples}`}`;
  return ['##fileformat=VCFv4.2', columns.replaceAll(' ', '\t'), ...lines, ''].join('\n');
}

/** Each site as `1:100 A>G`. */
export const siteTexts = ({ contigs }) =>
  contigs.flatMap((own) => {
    const { contig, positions, ref, alt } = own.slice();
    return ref.map((_, i) => `${contig}:${positions[i]} ${ref[i]}>${alt[i]}`);
  });

/** One sample's cell, with what it has of GT, AD and phred-scaled likelihoods. */
export function cellText(cells, sample) {
  const alleles = [...cells.alleles.subarray(2 * sample, 2 * sample + Math.min(2, cells.ploidy[sample]))];
  const call = alleles.map((allele) => ['x', '.', 0, 1][allele + 2]).join(cells.phased[sample] ? '|' : '/');
  const depths = cells.depths.subarray(2 * sample, 2 * sample + 2);
  const phreds = [...cells.likelihoods.subarray(3 * sample, 3 * sample + 3)].map(
    (value) => +value.toPrecision(5),
  );
  return [
    call || '-',
    ...(depths.some(Boolean) ? [`AD=${depths}`] : []),
    ...(cells.hasLikelihoods[sample] ? [`PL=${phreds}`] : []),
  ].join(':');
}

/** Each record as `1:100 A>G 0/1 0/0`. */
export async function recordTexts(source, fields = ['AD', 'PL', 'GL']) {
  const cells = new Cells(source.samples.length, fields);
  const texts = [];
  for await (const batch of source.records()) {
    for (const record of batch) {
      const [ref, ...alts] = record.alleles;
      record.decode(cells, { ref: 0, alt: alts.length > 0 ? 1 : -1 });
      texts.push(
        [
          `${record.contig}:${record.position} ${ref}>${alts}`,
          ...source.samples.map((_, i) => cellText(cells, i)),
        ].join(' '),
      );
    }
  }
  return texts;
}

export const readRecords = async (path, options = {}) =>
  recordTexts(await openGenotypes(path, { warn, ...options }));

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
