// The command lines of the benchmark of panels. All run on one thread, in a scratch folder, with the genetic map.

/** One program at one kind of work. */
export interface Contender {
  readonly name: string;
  /** The program that must be installed; none for weft. */
  readonly needs?: string;
  /** What it needs first, which is not timed. */
  readonly before?: string;
  readonly command: string;
  readonly out: string;
}

/** Derives every input from the folder `$1`. The array has every tenth site with a panel frequency of 5% to 95%. */
export const PREPARING = String.raw`
  ln -s "$1/map.txt" "$1/panel.vcf.gz" .
  (cd "$1" && xargs -d '\n' realpath < bamlist.txt) > bamlist.txt
  sed -E 's|.*/(.*)\.bam$|& \1|' bamlist.txt > named.txt
  cp "$1/truth.vcf.gz" .; bcftools index truth.vcf.gz
  awk '{print $NF}' named.txt | bcftools view -S - -Oz -o truth-reads.vcf.gz truth.vcf.gz
  bcftools +fill-tags panel.vcf.gz -Ob1 -o panel.bcf -- -t AC,AN; bcftools index panel.bcf
  bcftools view -G -Oz -o sites.vcf.gz panel.bcf
  bcftools query -f '%CHROM\t%POS\t%AC\t%AN\n' sites.vcf.gz | awk '$3>=.05*$4 && $3<=.95*$4 && n++%10==0 {print $1"\t"$2}' > typed.txt
  bcftools view -T ^typed.txt -Oz -o truth-untyped.vcf.gz truth.vcf.gz
  bcftools view -T typed.txt -Oz -o truth-typed.vcf.gz truth.vcf.gz
  names='truth truth-typed'
  if [[ $3 == *cohort* ]]; then bcftools merge -Oz -o all.vcf.gz panel.bcf truth.vcf.gz; names="$names all"; fi
  for name in $names; do
    bcftools +setGT $name.vcf.gz -Oz -o called-$name.vcf.gz -- -t a -n u > /dev/null; bcftools index -t called-$name.vcf.gz
  done
  awk 'NR>1 {print "chr1\t.\t" $3 "\t" $1}' map.txt > plink.map
  awk 'NR==1 {print "chr position COMBINED_rate(cM/Mb) Genetic_Map(cM)"; next} {print 1, $1, 0, $3}' map.txt > eagle.map
  node "$2" panel panel.bcf --map map.txt --out panel.weft --quiet`;

const weft = (flags: string): Contender => ({
  name: 'weft',
  command: `node "$weft" ${flags} --out w.vcf.gz --threads 1 --keep nothing --quiet`,
  out: 'w.vcf.gz',
});

const beagle = (flags: string): Contender => ({
  name: 'Beagle',
  needs: 'beagle',
  ...(flags.includes('ref=') && { before: '[ -f panel.bref3 ] || bref3 panel.vcf.gz > panel.bref3' }),
  command: `beagle ${flags} map=plink.map nthreads=1 out=b`,
  out: 'b.vcf.gz',
});

const eagle = (flags: string): Contender => ({
  name: 'Eagle2',
  needs: 'bio-eagle',
  command: `bio-eagle ${flags} --geneticMapFile eagle.map --vcfOutFormat z --outPrefix e`,
  out: 'e.vcf.gz',
});

const phasing = (truth: string) => ({
  truth: `${truth}.vcf.gz`,
  isPhase: true,
  contenders: [
    weft(`phase --panel panel.weft --vcf called-${truth}.vcf.gz`),
    eagle(`--vcfRef panel.bcf --vcfTarget called-${truth}.vcf.gz`),
    beagle(`gt=called-${truth}.vcf.gz ref=panel.bref3 impute=false`),
  ],
});

const IMPUTE = 'impute --model li-stephens --panel panel.weft';

export const WORK: Record<string, { truth?: string; isPhase?: boolean; contenders: readonly Contender[] }> = {
  prepare: {
    contenders: [
      {
        name: 'weft',
        command: 'node "$weft" panel panel.vcf.gz --map map.txt --out panel.weft --quiet',
        out: 'panel.weft',
      },
      { name: 'bref3', needs: 'bref3', command: 'bref3 panel.vcf.gz > panel.bref3', out: 'panel.bref3' },
    ],
  },
  reads: {
    truth: 'truth-reads.vcf.gz',
    contenders: [
      weft(`${IMPUTE} --bams bamlist.txt`),
      {
        name: 'GLIMPSE2',
        needs: 'GLIMPSE2_phase',
        before: `bcftools query -f 'chr1:1-%POS\\n' sites.vcf.gz | tail -1 > region.txt`,
        command:
          'GLIMPSE2_phase --bam-list named.txt --threads 1 --reference panel.bcf --map map.txt --keep-monomorphic-ref-sites ' +
          '--input-region "$(< region.txt)" --output-region "$(< region.txt)" --output g.bcf',
        out: 'g.bcf',
      },
    ],
  },
  array: {
    truth: 'truth-untyped.vcf.gz',
    contenders: [
      weft(`${IMPUTE} --vcf called-truth-typed.vcf.gz`),
      beagle('gt=called-truth-typed.vcf.gz ref=panel.bref3'),
    ],
  },
  'phase-array': phasing('truth-typed'),
  'phase-all': phasing('truth'),
  'phase-cohort': {
    truth: 'all.vcf.gz',
    isPhase: true,
    contenders: [
      weft('phase --map map.txt --vcf called-all.vcf.gz'),
      eagle('--vcf called-all.vcf.gz'),
      beagle('gt=called-all.vcf.gz'),
    ],
  },
};
