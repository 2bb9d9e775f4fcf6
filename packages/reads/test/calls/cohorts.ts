import { Random, range } from '@weft/core';
import { openGenotypes, ownSites } from '@weft/formats/genotypes';
import { streamCalls } from '@weft/reads';
import { mosaicCohort } from '@weft/testing/mosaic-cohort';
import { collect, vcf, warn, warnings } from '../../../formats/test/inputs/helpers.ts';

export const CALLS = ['0/0', '0/1', '1/1'];

/** Reads a VCF whose records are each `FORMAT CELLS...`, or `REF>ALTS FORMAT CELLS...`, as one piece. */
export const reader =
  (file) =>
  async (records, { ploidy = undefined, ...options } = {}) => {
    const lines = records.map((record) =>
      record.includes('>') ? record.replace('>', ' ') : `A C ${record}`,
    );
    const samples = range(3, lines[0].split(' ').length).map((i) => `s${i - 3}`);
    const path = file(vcf(samples.join(' '), ...lines.map((line, i) => `1 ${i + 1} ${line}`)));
    const match = await ownSites(await openGenotypes(path, { warn }));
    const pieces = [{ contig: 0, span: { from: 0, to: records.length }, ploidy }];
    const noted = warnings();
    let summary;
    const summarise = (given) => (summary = given);
    const [piece] = await collect(
      streamCalls(match, pieces, { form: 'likelihoods', warn: noted, summarise, ...options }),
    );
    return { ...piece, summary, warnings: noted.messages };
  };

export const triples = (values) =>
  range(0, values.length / 3).map((i) => [...values.subarray(3 * i, 3 * i + 3)]);

/** `[site][sample]`: the true ALT counts of a stock of four founders. */
export function trueGenotypes({ samples = 80, sites = 300, ...settings } = {}) {
  const { genotypes } = mosaicCohort({ samples, sites, depth: 0, ...settings });
  return range(0, sites).map((site) => range(0, samples).map((sample) => genotypes[sample * sites + site]));
}

/** The reads of REF and ALT of a genotype, at a Poisson depth and without errors. */
export function sequenced(genotype, depth, random: Random) {
  const reads = [0, 0];
  for (let time = random.exponential(); time < depth; time += random.exponential())
    reads[Number(random.uniform() < genotype / 2)]++;
  return reads;
}

export const callOf = ([ref, alt]) => (ref + alt === 0 ? './.' : CALLS[Math.sign(alt) + Number(ref === 0)]);
