/** What `weft stitch` does with one flag of STITCH 1.8.5. */
export interface StitchFlag {
  /** A flag that is refused is still accepted with STITCH's default, FALSE or NA, which asks for nothing. */
  readonly fate: 'honoured' | 'unnecessary' | 'refused';
  /** What it becomes, why it is not needed, or what to do instead. */
  readonly note: string;
}

const honoured = (note: string): StitchFlag => ({ fate: 'honoured', note });
const unnecessary = (note: string): StitchFlag => ({ fate: 'unnecessary', note });
const refused = (note: string): StitchFlag => ({ fate: 'refused', note });

const OWN_MEMORY = unnecessary('weft fits its work into memory itself; --memory sets a budget');
const OWN_REPAIR = unnecessary('weft finds and mends swapped and unused founders in its own way');
const OWN_START = unnecessary('weft starts its fits in its own way');
const OWN_QUERY = unnecessary('weft reads whatever overlaps the sites');
const OWN_SCALING = unnecessary('weft rescales likelihoods, so they need no cap');
const IN_REPORT = unnecessary('the report has the plots of the finished fit');

/** Every flag of STITCH. The table in docs/from-stitch.md is made from this. */
export const STITCH_FLAGS = {
  chr: honoured('the contig of --region'),
  posfile: honoured('--sites'),
  K: honoured('-K; chosen by held-out reads if left out'),
  nGen: honoured('--generations; chosen by held-out reads if left out'),
  outputdir: honoured('the folder of the output, with input/, RData/ and plots/'),
  bamlist: honoured('--bams'),
  cramlist: honoured('--bams'),
  reference: honoured('--reference'),
  nCores: honoured('--threads; 1 if left out'),
  S: honoured('--starts'),
  method: honoured('--method diploid, pseudo-haploid or inbred'),
  niterations: honoured('--rounds; 1 with a panel is --fix-founders'),
  switchModelIteration: honoured('--diploid-rounds, counted from the end'),
  regionStart: honoured('the start of --region'),
  regionEnd: honoured('the end of --region'),
  buffer: honoured('--buffer'),
  gridWindowSize: honoured('--cell-width'),
  use_bx_tag: honoured('--link-barcodes'),
  bxTagUpperLimit: honoured('--max-barcode-gap'),
  output_filename: honoured('--out; a bare name goes in outputdir'),
  output_format: honoured('bgvcf or bgen: the ending of --out'),
  generateInputOnly: honoured('extracts the reads into input/, and stops'),
  regenerateInput: honoured('FALSE takes the reads from input/, with no bamlist'),
  originalRegionName: honoured('the region whose reads are taken from input/'),
  sampleNames_file: honoured('--sample-names'),
  genfile: honoured('--truth, if the output is a VCF'),
  genetic_map_file: honoured('--map'),
  reference_haplotype_file: honoured('--panel'),
  reference_legend_file: honoured('--legend'),
  reference_sample_file: honoured('--panel-samples'),
  reference_populations: honoured('--populations'),
  shuffleHaplotypeIterations: honoured(
    'NA here and in refillIterations is --no-repair; weft chooses the rounds',
  ),
  refillIterations: honoured(
    'NA here and in shuffleHaplotypeIterations is --no-repair; weft chooses the rounds',
  ),
  expRate: honoured('--rate'),
  minRate: honoured('--min-rate'),
  maxRate: honoured('--max-rate'),
  alphaMatThreshold: honoured('--switch-floor'),
  emissionThreshold: honoured('--allele-floor'),
  maxDifferenceBetweenReads: honoured('--max-fragment-ratio'),
  bqFilter: honoured('--min-base-quality and --min-mapping-quality'),
  iSizeUpperLimit: honoured('--max-insert-size'),
  useSoftClippedBases: honoured('--use-soft-clips'),
  readAware: honoured('--read-aware'),
  downsampleToCov: honoured('--max-depth'),
  downsampleFraction: honoured('--keep-fraction'),
  downsampleSamples: honoured('imputes this share of the samples, drawn at random'),
  downsampleSamplesKeepList: honoured('the samples, counted from 1, that downsampleSamples always keeps'),
  output_haplotype_dosages: honoured('--founder-dosages'),
  do_phasing: honoured('--phase'),
  outputInputInVCFFormat: honoured('writes the pile-up as GT:AD:PL, and stops'),
  B_bit_prob: honoured('--bgen-bits, if the output is BGEN'),
  keepTempDir: honoured('--keep all'),
  plotAfterImputation: honoured('--report, into plots/; on unless FALSE'),

  splitReadIterations: unnecessary('weft needs no round for cutting long molecules'),
  tempdir: unnecessary('weft keeps its work in input/, from where a stopped run resumes'),
  regenerateInputWithDefaultValues: unnecessary('reads are reused with or without a region'),
  reference_phred: unnecessary('panel alleles are taken as they are'),
  reference_iterations: OWN_START,
  reference_shuffleHaplotypeIterations: OWN_REPAIR,
  restartIterations: OWN_REPAIR,
  shuffle_bin_radius: OWN_REPAIR,
  shuffle_bin_nSNPs: OWN_REPAIR,
  maxEmissionMatrixDifference: OWN_SCALING,
  Jmax: OWN_SCALING,
  initial_min_hapProb: OWN_START,
  initial_max_hapProb: OWN_START,
  chrStart: OWN_QUERY,
  chrEnd: OWN_QUERY,
  outputBlockSize: OWN_MEMORY,
  outputSNPBlockSize: OWN_MEMORY,
  inputBundleBlockSize: OWN_MEMORY,
  keepSampleReadsInRAM: OWN_MEMORY,
  useTempdirWhileWriting: OWN_MEMORY,
  plotReferenceAlleleCount: IN_REPORT,
  plotHapSumDuringIterations: IN_REPORT,
  plot_shuffle_haplotype_attempts: IN_REPORT,

  subsetSNPsfile: refused('give the smaller list as posfile'),
  keepInterimFiles: refused('no round but the last is kept; weft impute --save-model saves that'),
  save_sampleReadsInfo: refused('read names are not kept; samtools view lists them'),
} as const;

export type StitchFlagName = keyof typeof STITCH_FLAGS;
