import type { Inputs, OptionSchema, OptionsOf, Warn } from 'weft/plugin-kit';

export const OPTIONS = {
  design: {
    type: 'text',
    summary:
      "how the population was made: 2ril-self1 (an F2), 8ril-sib20, 2ril-rm5-self6, bc1, 2ril-dh, fullsib, 'A/B//C/D=>6', " +
      'or a cross type of R/qtl or R/qtl2; ' +
      'without it or a pedigree, inbreeding and map expansion are estimated',
  },
  founders: {
    type: 'text',
    summary:
      "the founders' samples, as P1,P2; join several samples of one founder with +, and write NA for one never genotyped, or REF or ALT for one that has that allele at every site",
  },
  founderType: {
    type: 'text',
    choices: ['auto', 'inbred', 'outbred'],
    default: 'auto',
    summary: 'auto takes the parents of full sibs as outbred, and other founders as inbred',
  },
  process: {
    type: 'text',
    choices: ['auto', 'dependent', 'independent', 'joint'],
    default: 'auto',
    summary: "how an offspring's two chromosomes are related; auto follows the design",
  },
  rate: {
    type: 'number',
    min: 1e-6,
    summary: 'recombination in cM per Mb, where there is no map; with neither, a map is fitted to the data',
  },
  offspringError: {
    type: 'number',
    default: 0.005,
    min: 0,
    max: 0.25,
    summary: "the probability that an offspring's allele is read as the other, whatever its depth",
  },
  founderError: {
    type: 'number',
    default: 0.005,
    min: 0,
    max: 0.25,
    summary: "the probability that a founder's allele is read as the other",
  },
  estimateErrors: {
    type: 'boolean',
    default: true,
    summary: 'estimate the errors of each marker and each offspring, so that bad ones do no harm',
  },
  suspectThreshold: {
    type: 'number',
    default: 0.9,
    min: 0.5,
    max: 1,
    summary: 'how probable another genotype must be for an observed one to be listed in --suspects',
  },
} as const satisfies OptionSchema;

export type MagicOptions = OptionsOf<typeof OPTIONS>;

/** What the file of a cross says of its founders and its design. */
export function defaultsFromFile(
  options: MagicOptions,
  { founders, design }: Inputs,
  warn: Warn,
): Partial<MagicOptions> {
  if (design?.guess && options.design === undefined)
    warn(
      `${design.file} is modelled as with --design ${design.code}, as ${design.guess}. Give --design to change that.`,
    );
  const entries = founders?.map(({ name, allele }) =>
    allele ? `${name.replace(/[,=]/g, '_')}=${allele}` : name,
  );
  return { founders: entries?.join(','), design: design?.code };
}
