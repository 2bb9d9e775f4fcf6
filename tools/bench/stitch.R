# Runs STITCH on one core, without plots, and prints its peak memory where Linux tells it.
# Usage: Rscript stitch.R CONTIG SITES LIST FASTA K GENERATIONS SEED FOLDER GRID    (FASTA and GRID may be empty)
given <- commandArgs(trailingOnly = TRUE)
library(STITCH)
is_cram <- nzchar(given[4])
set.seed(as.integer(given[7]))
STITCH(
  chr = given[1], posfile = given[2], reference = given[4],
  bamlist = if (is_cram) "" else given[3], cramlist = if (is_cram) given[3] else "",
  K = as.integer(given[5]), nGen = as.numeric(given[6]),
  outputdir = given[8], tempdir = given[8], output_filename = "out.vcf.gz",
  gridWindowSize = as.integer(given[9]),
  nCores = 1, keepSampleReadsInRAM = TRUE, plotAfterImputation = FALSE
)
if (file.exists("/proc/self/status")) writeLines(grep("^VmHWM", readLines("/proc/self/status"), value = TRUE))
