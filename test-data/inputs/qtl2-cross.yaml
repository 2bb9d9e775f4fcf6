crosstype: f2
geno: qtl2-geno.csv
gmap: qtl2-gmap.csv
na.strings: ['-', NA]
