import type { GeneticMap } from '../map/genetic-map.ts';
import type { Variant } from '../sites/site-log.ts';
import type { Carriers } from './carriers.ts';
import type { AllelePair, Cells } from './cells.ts';

/** A variant with its samples' cells, which are parsed only on request. */
export interface GenotypeRecord extends Variant {
  /** Fills `cells`; throws if one is malformed. */
  decode(cells: Cells, pair: AllelePair): void;
  /** A quicker way for a record of two alleles whose cells are all whole, phased calls. It gives false for any other. */
  findCarriers?(carriers: Carriers): boolean;
  /** Its line in a VCF, with the newline. Formats that hold no more than GT and AD leave it out. */
  vcfLine?(): Buffer;
}

export interface Contig {
  readonly name: string;
  readonly length?: number;
}

/** What a file of an experimental cross says of its making. */
export interface CrossFacts {
  /** A cross type of R/qtl or R/qtl2, or a code of RABBIT's. */
  readonly design?: string;
  /** Why that design is assumed, if the file does not state it. */
  readonly guess?: string;
  /** The two founders whose alleles the genotype codes stand for, a backcross's recurrent parent first. */
  readonly parents?: readonly { readonly name: string; readonly allele: 'REF' | 'ALT' }[];
}

/** A file of genotypes, in any format. It holds nothing open, and can be read any number of times. */
export interface GenotypeSource {
  readonly path: string;
  /** Every file that it reads. */
  readonly files: readonly string[];
  readonly format:
    | 'VCF'
    | 'BCF'
    | 'BGEN'
    | 'PLINK bed'
    | 'PLINK ped'
    | 'beagle'
    | 'HapMap'
    | 'RABBIT CSV'
    | 'R/qtl CSV'
    | 'R/qtl2 CSV'
    | 'R/qtl2 control file'
    | 'hap/legend'
    | 'prepared panel'
    | 'STITCH genfile';
  readonly samples: readonly string[];
  /** Those that a header declares; there may be none. */
  readonly contigs: readonly Contig[];
  /** The `##` lines of a VCF or BCF, or those that its records' `vcfLine` needs. */
  readonly metaLines?: readonly string[];
  /** The genetic positions that the file gives its markers. */
  readonly map?: GeneticMap;
  /** The file that holds the samples' parents and sexes. */
  readonly pedigreePath?: string;
  /** The samples that the file marks as founders. */
  readonly founders?: readonly string[];
  /** How the population was made, if the file tells. */
  readonly cross?: CrossFacts;
  /** `male` or `female`, for the samples whose sex the file gives. */
  readonly sexes?: ReadonlyMap<string, string>;
  /** The contigs that the file calls X chromosomes. */
  readonly xContigs?: readonly string[];
  /** The records of the region that it was opened with, in batches, in the file's order. */
  records(): AsyncIterable<readonly GenotypeRecord[]>;
}
