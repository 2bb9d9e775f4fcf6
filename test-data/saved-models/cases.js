// For each built-in model: the flags that fit it, and the samples that it is fitted to and later applied to.
const reads = ['--bams', 'test-data/cohort/bamlist.txt', '--region', 'chr1:1-6000'];
const sites = ['--sites', 'test-data/cohort/sites.txt'];
const depths = ['--vcf', 'test-data/panels/depths.vcf.gz', '--region', 'chr1:1-110000'];
const families = [
  '--vcf',
  'test-data/trios/depths.vcf.gz',
  '--pedigree',
  'test-data/trios/families.fam',
  '--region',
  'chr1:5000000-5100000',
];

export const CASES = {
  stitch: { input: reads, fit: [...sites, '-K', '4', '--generations', '1000', '--starts', '2'] },
  'single-site': { input: reads, fit: sites },
  hfhmm: { input: depths, fit: ['--panel', 'test-data/panels/B.vcf.gz', '-K', '4'] },
  'li-stephens': {
    input: ['--vcf', 'test-data/copying/depths.vcf.gz', '--region', 'chr1:1-60000'],
    fit: ['--panel', 'test-data/copying/panel.vcf.gz'],
  },
  trio: { input: families, fit: [] },
  magic: {
    input: ['--vcf', 'test-data/cross/gbs.vcf.gz', '--region', 'chr1:1-10000000'],
    fit: ['--design', '4ril-self4', '--founders', 'Ash=Ash_a+Ash_b,Birch,Cedar,Dune=NA'],
  },
};
