import { describe, expect, test } from 'vitest';
import { STITCH_FLAGS } from '../src/stitch/flags.ts';
import { translate } from '../src/stitch/translate.ts';
import { StitchValues } from '../src/stitch/values.ts';

const BASE = { chr: 'chr19', posfile: 'pos.txt', bamlist: 'bams.txt', outputdir: 'out' };
const REGION = { regionStart: '1e+05', regionEnd: '200000', buffer: '500' };
const PANEL = {
  reference_haplotype_file: 'p.hap',
  reference_legend_file: 'p.legend',
  reference_sample_file: 'p.sample',
};

const job = (flags) => translate(new StitchValues({ ...BASE, ...flags }));
const flagsOf = (fate) => Object.keys(STITCH_FLAGS).filter((name) => STITCH_FLAGS[name].fate === fate);

/** For the flags that `3` does not suit: a value, and the flags that must go with it. */
const EXAMPLES = {
  ...Object.fromEntries(Object.keys(REGION).map((name) => [name, ['150000', REGION]])),
  ...Object.fromEntries(
    [...Object.keys(PANEL), 'reference_populations'].map((name) => [name, ['other', PANEL]]),
  ),
  method: ['diploid-inbred'],
  switchModelIteration: ['39', { method: 'pseudoHaploid' }],
  output_filename: ['mine.vcf.gz'],
  output_format: ['bgen'],
  B_bit_prob: ['8', { output_format: 'bgen' }],
  regenerateInput: ['FALSE', { bamlist: '' }],
  originalRegionName: ['chr19.1.9', { bamlist: '', regenerateInput: 'FALSE' }],
  shuffleHaplotypeIterations: ['NA', { refillIterations: 'NA' }],
  refillIterations: ['NA', { shuffleHaplotypeIterations: 'NA' }],
  ...Object.fromEntries(
    ['alphaMatThreshold', 'emissionThreshold', 'downsampleFraction', 'downsampleSamples'].map((name) => [
      name,
      ['0.1'],
    ]),
  ),
  ...Object.fromEntries(['use_bx_tag', 'readAware', 'plotAfterImputation'].map((name) => [name, ['FALSE']])),
  ...Object.fromEntries(
    'generateInputOnly useSoftClippedBases output_haplotype_dosages do_phasing outputInputInVCFFormat keepTempDir'
      .split(' ')
      .map((name) => [name, ['TRUE']]),
  ),
};

describe('no flag is dropped silently', () => {
  test('the table has as many as STITCH', () => expect(Object.keys(STITCH_FLAGS)).toHaveLength(79));

  test('each honoured flag changes the job', () => {
    const outcome = (flags) => {
      try {
        return job(flags);
      } catch {
        return 'refused';
      }
    };
    for (const name of flagsOf('honoured')) {
      const [value = '3', others = {}] = EXAMPLES[name] ?? [];
      expect(job({ ...others, [name]: value }), name).not.toEqual(outcome(others));
    }
  });

  test('each unnecessary flag adds a note, and nothing else', () => {
    for (const name of flagsOf('unnecessary')) {
      expect(job({ [name]: '3' })).toEqual({
        ...job({}),
        notes: [expect.stringContaining(`--${name} is not needed`)],
      });
    }
  });

  test('each refused flag is named, unless it asks for nothing', () => {
    for (const name of flagsOf('refused')) {
      expect(() => job({ [name]: 'TRUE' })).toThrow(`--${name} is not supported`);
      for (const off of ['FALSE', 'NA']) expect(job({ [name]: off })).toEqual(job({}));
    }
  });
});

test.each([
  [{}, 'out/stitch.chr19.vcf.gz'],
  [REGION, 'out/stitch.chr19.100000.200000.vcf.gz'],
  [{ regionStart: 'NA', regionEnd: 'NA', buffer: 'NA', output_format: 'bgen' }, 'out/stitch.chr19.bgen'],
  [{ outputInputInVCFFormat: 'T' }, 'out/stitch.input.chr19.vcf.gz'],
  [{ output_filename: 'mine.vcf.gz' }, 'out/mine.vcf.gz'],
  [{ output_filename: 'else/mine.vcf.gz' }, 'else/mine.vcf.gz'],
])('%o writes %s', (flags, out) => expect(job(flags).run.out).toBe(out));

test('rounds and panels mean what they do in STITCH', () => {
  const options = (flags) => job(flags).imputation.options;
  expect(options({ method: 'pseudoHaploid', switchModelIteration: '39' })).toMatchObject({
    rounds: 40,
    diploidRounds: 2,
  });
  expect(options({ ...PANEL, niterations: '1' }).fixFounders).toBe(true);
  expect(options({ ...PANEL, niterations: '40' }).fixFounders).toBeUndefined();
  expect(
    job({ ...PANEL, reference_populations: `c("CEU", 'GBR')` }).imputation.panels[0].populations,
  ).toEqual(['CEU', 'GBR']);
});

test.each([
  [{ chr: undefined }, 'needs --chr'],
  [{ bamlist: '' }, 'needs --bamlist'],
  [{ K: 'four' }, '--K must be a whole number'],
  [{ readAware: 'yes' }, '--readAware must be TRUE or FALSE'],
  [{ method: 'constructor' }, '--method must be one of'],
  [{ regionStart: '5' }, 'go together'],
  [{ output_filename: 'a.vcf.gz', output_format: 'bgen' }, 'must end in .bgen'],
  [{ reference_haplotype_file: 'p.hap' }, 'needs --reference_legend_file'],
])('%o is refused', (flags, message) => expect(() => job(flags)).toThrow(message));
