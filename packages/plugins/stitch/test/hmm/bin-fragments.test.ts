import { packFragments } from '@weft/core';
import { describe, expect, it } from 'vitest';
import { cutBins, placeFragments, reachWithin } from '../../src/hmm/index.ts';

const positions = [100, 150, 1100, 1150, 5000, 5050];
const binStarts = cutBins(positions, 500);
const over = (...sites) => sites.map((site) => ({ site, allele: site % 2, quality: 30 }));

/** `[bin][fragment]` lists of sites. */
function place(fragments, length, skipped) {
  const placement = { binStarts, reach: reachWithin(positions, length), skipped };
  const { binOffsets, fragmentOffsets, observations } = placeFragments(
    packFragments([[], fragments]),
    Uint8Array.of(2, 2),
    [1],
    placement,
  );
  const between = (offsets, i) =>
    Array.from({ length: offsets[i + 1] - offsets[i] }, (_, j) => offsets[i] + j);
  return [0, 1, 2].map((bin) =>
    between(binOffsets, bin).map((f) => between(fragmentOffsets, f).map((i) => observations[i] >>> 9)),
  );
}

describe('placing fragments in bins', () => {
  it('cuts bins by width and by number of sites', () => {
    expect([...binStarts]).toEqual([0, 2, 4, 6]);
    expect([...cutBins(positions, Infinity, 4)]).toEqual([0, 4, 6]);
    expect([...cutBins(positions, 1)]).toEqual([0, 1, 2, 3, 4, 5, 6]);
  });

  it('files a whole fragment under its central site', () => {
    expect(place([over(1, 2, 3), over(0), over(5)], Infinity)).toEqual([[[0]], [[1, 2, 3]], [[5]]]);
  });

  it('cuts a molecule that is long enough to span a switch, and loses none of it', () => {
    expect(place([over(0, 2, 3, 4, 5)], 2000)).toEqual([[], [[0, 2, 3]], [[4, 5]]]);
  });

  it('leaves out the sites that are skipped, and the fragments that have no other', () => {
    const skipped = Uint8Array.of(1, 0, 1, 0, 0, 1);
    expect(place([over(1, 2, 3), over(0), over(2, 3), over(5)], Infinity, skipped)).toEqual([
      [],
      [[1, 3], [3]],
      [],
    ]);
  });

  it('makes every observation a fragment when reads are to be ignored', () => {
    expect(place([over(1, 2, 3)], 0)).toEqual([[[1]], [[2], [3]], []]);
  });
});
