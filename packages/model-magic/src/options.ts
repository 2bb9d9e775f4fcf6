import type { OptionSchema, OptionsOf } from '@weft/core';

export const OPTIONS = {
  design: {
    type: 'text',
    summary:
      "How the population was made: 2ril-self1 (an F2), 8ril-sib20, 2ril-rm5-self6, bc1, 2ril-dh, fullsib, 'A/B//C/D=>6'. " +
      'Without it or a pedigree, inbreeding and map expansion are estimated',
  },
  founders: {
    type: 'text',
    summary:
      "The founders' samples, as P1,P2. Join several samples of one founder with +; write NA for one never genotyped",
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
    summary: "How an offspring's two chromosomes are related; auto follows the design",
  },
  rate: {
    type: 'number',
    min: 1e-6,
    summary: 'Recombination in cM per Mb, where there is no map. With neither, a map is fitted to the data',
  },
  offspringError: {
    type: 'number',
    default: 0.005,
    min: 0,
    max: 0.25,
    summary: "The probability that an offspring's allele is read as the other, whatever its depth",
  },
  founderError: {
    type: 'number',
    default: 0.005,
    min: 0,
    max: 0.25,
    summary: "The same for a founder's allele",
  },
  estimateErrors: {
    type: 'boolean',
    default: true,
    summary: 'Estimate the errors of each marker and each offspring, so that bad ones do no harm',
  },
  suspectThreshold: {
    type: 'number',
    default: 0.9,
    min: 0.5,
    max: 1,
    summary: 'How probable another genotype must be for an observed one to be listed in --suspects',
  },
} as const satisfies OptionSchema;

export type MagicOptions = OptionsOf<typeof OPTIONS>;
