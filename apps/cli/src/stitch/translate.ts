import { basename, join } from 'node:path';
import { UsageError } from '@weft/core';
import type { PanelRequest } from '@weft/engine';
import { STITCH_FLAGS, type StitchFlagName } from './flags.ts';
import type { StitchValues } from './values.ts';

const METHODS = { diploid: 'diploid', pseudoHaploid: 'pseudo-haploid', 'diploid-inbred': 'inbred' };
const ENDINGS = { bgvcf: '.vcf.gz', bgen: '.bgen' };
const STITCH_ROUNDS = 40;

/** What a STITCH command line asks for, in weft's terms. It opens no file. */
export function translate(values: StitchValues) {
  const notes = noteOrRefuse(values);
  const folder = values.required('outputdir');
  const { name, ...place } = regionOf(values);
  const task = taskOf(values);
  const alignments = alignmentsOf(values);
  const out = outputOf(values, folder, task === 'pileup' ? `input.${name}` : name);
  const bgen = out.endsWith(ENDINGS.bgen);
  if (bgen && values.text('genfile')) notes.push('--genfile is not used: only a VCF can be scored.');
  const quality = values.integer('bqFilter');
  const share = values.number('downsampleSamples', 0, 1);
  return {
    task,
    notes,
    /** The name of the region whose reads are extracted, or were. */
    extraction: alignments ? name : (values.text('originalRegionName') ?? name),
    sampleNamesFile: values.text('sampleNames_file'),
    keepListFile: values.text('downsampleSamplesKeepList'),
    run: {
      ...place,
      alignments,
      sites: values.required('posfile'),
      reference: values.text('reference'),
      out,
      work: join(folder, 'input'),
      keep: values.boolean('keepTempDir') ? ('all' as const) : ('evidence' as const),
      threads: values.integer('nCores', 1) ?? 1,
      sampleShare: share === undefined || share === 1 ? undefined : { share },
      filters: {
        minBaseQuality: quality,
        minMappingQuality: quality,
        maxInsertSize: values.integer('iSizeUpperLimit', 1),
        useSoftClips: values.boolean('useSoftClippedBases'),
        linkBarcodes: values.boolean('use_bx_tag'),
        maxBarcodeGap: values.integer('bxTagUpperLimit'),
        maxDepth: values.integer('downsampleToCov', 1),
        keepFraction: values.number('downsampleFraction', 0, 1),
      },
    },
    imputation: {
      options: optionsOf(values),
      starts: values.integer('S', 1),
      panels: panelsOf(values),
      map: values.text('genetic_map_file'),
      truth: bgen ? undefined : values.text('genfile'),
      phase: values.boolean('do_phasing'),
      founderDosages: values.boolean('output_haplotype_dosages'),
      bgenBits: bgen ? values.integer('B_bit_prob', 1) : undefined,
      summary: join(folder, 'RData', `summary.${name}.json`),
      report:
        values.boolean('plotAfterImputation') === false
          ? undefined
          : join(folder, 'plots', `report.${name}.html`),
    },
  };
}

export type StitchJob = ReturnType<typeof translate>;

function noteOrRefuse(values: StitchValues): string[] {
  return (Object.keys(STITCH_FLAGS) as StitchFlagName[]).flatMap((name) => {
    const { fate, note } = STITCH_FLAGS[name];
    if (fate === 'honoured' || !values.has(name)) return [];
    if (fate === 'unnecessary') return [`--${name} is not needed: ${note}.`];
    if (/^(F|FALSE|)$/i.test(values.text(name) ?? '')) return [];
    throw new UsageError(`--${name} is not supported: ${note}.`);
  });
}

function taskOf(values: StitchValues): 'impute' | 'extract' | 'pileup' {
  if (values.boolean('outputInputInVCFFormat')) return 'pileup';
  return values.boolean('generateInputOnly') ? 'extract' : 'impute';
}

function regionOf(values: StitchValues): { name: string; region: string; buffer?: number } {
  const contig = values.required('chr');
  const [start, end] = [values.integer('regionStart'), values.integer('regionEnd', 1)];
  const buffer = values.integer('buffer');
  if (start === undefined && end === undefined && buffer === undefined)
    return { name: contig, region: contig };
  if (start === undefined || end === undefined) {
    throw new UsageError('--regionStart and --regionEnd go together, and --buffer needs both.');
  }
  return { name: `${contig}.${start}.${end}`, region: `${contig}:${Math.max(1, start)}-${end}`, buffer };
}

/** Undefined if the reads are those that an earlier run extracted. */
function alignmentsOf(values: StitchValues): string[] | undefined {
  const lists = [values.text('bamlist'), values.text('cramlist')].filter((list) => list !== undefined);
  if (lists.length > 0) return lists;
  if (values.boolean('regenerateInput') === false) return undefined;
  throw new UsageError(
    'weft stitch needs --bamlist or --cramlist, or --regenerateInput=FALSE after an earlier run.',
  );
}

function outputOf(values: StitchValues, folder: string, name: string): string {
  const ending = values.choice('output_format', ENDINGS);
  const file = values.text('output_filename');
  if (file === undefined) return join(folder, `stitch.${name}${ending ?? ENDINGS.bgvcf}`);
  const allowed = ending ? [ending] : Object.values(ENDINGS);
  if (!allowed.some((suffix) => file.endsWith(suffix))) {
    throw new UsageError(`--output_filename must end in ${allowed.join(' or ')}, which ${file} does not.`);
  }
  return basename(file) === file ? join(folder, file) : file;
}

function panelsOf(values: StitchValues): PanelRequest[] {
  const legend = values.text('reference_legend_file');
  const samples = values.text('reference_sample_file');
  const populations = values.vector('reference_populations');
  if (!(values.text('reference_haplotype_file') ?? legend ?? samples ?? populations)) return [];
  return [
    {
      path: values.required('reference_haplotype_file'),
      legend: values.required('reference_legend_file'),
      samples: populations ? values.required('reference_sample_file') : samples,
      populations,
    },
  ];
}

function optionsOf(values: StitchValues) {
  const method = values.choice('method', METHODS);
  const rounds = values.integer('niterations', 1);
  const repairs = ['shuffleHaplotypeIterations', 'refillIterations'] as const;
  return {
    founderCount: values.integer('K', 1),
    generations: values.number('nGen'),
    method,
    ...(method === METHODS.pseudoHaploid ? switchOf(values, rounds) : { rounds }),
    fixFounders: rounds === 1 && values.text('reference_haplotype_file') ? true : undefined,
    repair: repairs.every((name) => values.has(name) && !values.text(name)) ? false : undefined,
    readAware: values.boolean('readAware'),
    cellWidth: values.integer('gridWindowSize', 1),
    rate: values.number('expRate'),
    minRate: values.number('minRate'),
    maxRate: values.number('maxRate'),
    switchFloor: values.number('alphaMatThreshold', 0, 1),
    alleleFloor: values.number('emissionThreshold', 0, 1),
    maxFragmentRatio: values.number('maxDifferenceBetweenReads', 1),
  };
}

/** STITCH names the first diploid round, and weft the number of them. */
function switchOf(
  values: StitchValues,
  given: number | undefined,
): { rounds?: number; diploidRounds: number } {
  const first = values.integer('switchModelIteration', 1);
  if (first === undefined) return { rounds: given, diploidRounds: 0 };
  const rounds = given ?? STITCH_ROUNDS;
  return { rounds, diploidRounds: Math.max(0, rounds - first + 1) };
}
