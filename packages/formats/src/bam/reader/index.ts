export { Alignment, BASE_CODES, CIGAR, FLAG, NO_QUALITY, tagCode } from './alignment.ts';
export { describeHeader, type AlignmentHeader, type Contig } from './header.ts';
export { BamReader } from './reader.ts';
export { Sieve, SortOrder, type AlignmentReader, type ContigRange, type Visit } from './scan.ts';
