#!/bin/sh
# Makes the binary and PLINK files and the hap/legend panel from the two VCFs, with bcftools and PLINK 1.9.
# The other files here were typed; none holds real data.
set -e
cd "$(dirname "$0")"
bcftools view --no-version -Ob -o calls.bcf calls.vcf
plink1.9 --silent --vcf calls.vcf --const-fid fam --biallelic-only strict --keep-allele-order --make-bed --out calls
plink1.9 --silent --bfile calls --recode --out calls
rm -f calls.log calls.nosex
bcftools query -f '[%GT ]\n' panel.vcf | sed 's/|/ /g; s/ $//' > panel.hap
{ echo 'id position a0 a1'; bcftools query -f '%ID %POS %REF %ALT\n' panel.vcf; } > panel.legend
