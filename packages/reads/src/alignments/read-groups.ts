import { tagCode, type Alignment, type AlignmentHeader } from '@weft/formats/bam/reader';
import { hashBytes } from './hash.ts';

const READ_GROUP = tagCode('RG');

/** Gives the index in the header of a read's group, or -1, without making a string. */
export function readGroupFinder({ readGroups }: AlignmentHeader): (read: Alignment) => number {
  const ids = readGroups.map(({ id }) => Buffer.from(id));
  const byHash = new Map<number, number[]>();
  ids.forEach((id, group) => {
    const hash = hashBytes(id, 0, id.length, 0) >> 2;
    byHash.set(hash, [...(byHash.get(hash) ?? []), group]);
  });
  return (read) => {
    const from = read.findText(READ_GROUP);
    if (from < 0) return -1;
    const to = read.textEnd(from);
    for (const group of byHash.get(hashBytes(read.bytes, from, to, 0) >> 2) ?? []) {
      const id = ids[group];
      let same = 0;
      while (same < id.length && id[same] === read.bytes[from + same]) same++;
      if (same === id.length && from + same === to) return group;
    }
    return -1;
  };
}
