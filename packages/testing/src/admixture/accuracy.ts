import { readFileSync } from 'node:fs';

interface Segment {
  readonly start: number;
  readonly end: number;
  readonly origins: string;
}

/** A BED file of contig, start, end, sample and both origins, by contig and sample. */
function readSegments(path: string): Map<string, Segment[]> {
  const segments = new Map<string, Segment[]>();
  for (const line of readFileSync(path, 'utf8').split('\n')) {
    if (line === '' || line.startsWith('#')) continue;
    const [contig, start, end, sample, first, second] = line.split('\t');
    const own = segments.get(`${contig}\t${sample}`) ?? [];
    own.push({ start: Number(start), end: Number(end), origins: [first, second].sort().join('\t') });
    segments.set(`${contig}\t${sample}`, own);
  }
  return segments;
}

/** The share of the true segments' length in which both origins were found. A gap counts as wrong. */
export function ancestryAccuracy(truthPath: string, foundPath: string): number {
  const found = readSegments(foundPath);
  let [right, all] = [0, 0];
  for (const [key, segments] of readSegments(truthPath)) {
    for (const { start, end, origins } of segments) {
      all += end - start;
      for (const other of found.get(key) ?? []) {
        if (other.origins === origins)
          right += Math.max(0, Math.min(end, other.end) - Math.max(start, other.start));
      }
    }
  }
  return right / all;
}
