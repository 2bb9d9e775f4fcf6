import {
  blocksOf,
  clamp,
  joinBlocks,
  sharedArray,
  type CompactPanel,
  type PanelBlock,
  type TypedArrayType,
} from 'weft/plugin-kit';
import { copyErrorsOf } from './copy-errors.ts';
import { buildPbwt, type Pbwt } from './pbwt.ts';
import { poolPanels, type Pooled } from './pool.ts';

/** All that is known of a window before any sample is: plain data, which threads share. */
export interface Reference extends Pooled {
  /** `[haplotype][block]`: the blocks' indices again, so that a few haplotypes are read without touching the rest. */
  readonly rows: PanelBlock['indices'];
  /** The blocks' words end to end, and where each block's begin. */
  readonly dictionary: Uint32Array;
  readonly dictionaryStarts: Uint32Array;
  /** By site, never falling. */
  readonly centimorgans: Float64Array;
  /** The switches that a haplotype is expected to make in a centimorgan: ρ/n. */
  readonly switchRate: number;
  /** `[site][allele copied]`: the chance that a haplotype has the other allele. */
  readonly copyErrors: Float32Array;
  /** The first site of each bin, and then the number of sites. */
  readonly binStarts: Uint32Array;
  /** How many states stand for the panel. */
  readonly states: number;
  /** Unless the panel is so small that it is used whole. */
  readonly pbwt?: Pbwt;
}

// These were tuned on the development panels.
/** Rarer alleles are imputed too poorly to be matched on. */
const SORTED_FREQUENCY = 0.04;
const STRETCH_CENTIMORGANS = 0.2;
/** A bin ends once a switch within it is this likely, or two haplotypes are expected to differ at so many of its sites. */
const BIN = { switches: 0.004, differences: 3 };
/** Maps have flat stretches, in which gene conversions and errors of the map still break matches. */
const LEAST_CENTIMORGANS_PER_BASE = 1e-8;

const opened = new WeakMap<Uint32Array, PanelBlock[]>();

export function panelBlocks({ data, haplotypeCount }: Pooled): PanelBlock[] {
  const blocks = opened.get(data) ?? blocksOf(data, haplotypeCount);
  opened.set(data, blocks);
  return blocks;
}

/** The frequency of the rarer allele at a bit; 0 if the panel lacks the site. */
export function minorFrequency({ altCounts, haplotypeCount }: Pooled, bit: number): number {
  return Math.max(0, Math.min(altCounts[bit], haplotypeCount - altCounts[bit])) / haplotypeCount;
}

/** The place of a bit on the map. One outside the window has that of the nearer end. */
export function centimorgansAt(
  { centimorgans, firstBit }: Pick<Reference, 'centimorgans' | 'firstBit'>,
  bit: number,
): number {
  return centimorgans[clamp(bit - firstBit, 0, centimorgans.length - 1)];
}

/** Bins so short that little is lost by forbidding a switch within one. Hotspots get narrow ones, and a large panel wide ones. */
function cutBins(panel: Pooled, centimorgans: Float64Array, switchRate: number): Uint32Array {
  const starts = [0];
  let differences = 0;
  centimorgans.forEach((place, site) => {
    const switches = switchRate * (place - centimorgans[starts[starts.length - 1]]);
    if (switches > BIN.switches || differences >= BIN.differences) {
      starts.push(site);
      differences = 0;
    }
    const frequency = minorFrequency(panel, panel.firstBit + site);
    differences += 2 * frequency * (1 - frequency);
  });
  return Uint32Array.from([...starts, centimorgans.length]);
}

/** The haplotypes that are turned at once, whose rows stay in the cache meanwhile. */
const TILE = 256;

function rowsOf(blocks: readonly PanelBlock[]): Reference['rows'] {
  const widest = blocks.reduce((a, b) => (b.words.length > a.words.length ? b : a)).indices;
  const rows = sharedArray(
    widest.constructor as TypedArrayType<typeof widest>,
    blocks.length * widest.length,
  );
  for (let from = 0; from < widest.length; from += TILE) {
    const to = Math.min(widest.length, from + TILE);
    for (let block = 0; block < blocks.length; block++) {
      const { indices } = blocks[block];
      for (let i = from; i < to; i++) rows[i * blocks.length + block] = indices[i];
    }
  }
  return rows;
}

function dictionaryOf(blocks: readonly PanelBlock[]): Pick<Reference, 'dictionary' | 'dictionaryStarts'> {
  const dictionaryStarts = new Uint32Array(blocks.length);
  for (let block = 1; block < blocks.length; block++)
    dictionaryStarts[block] = dictionaryStarts[block - 1] + blocks[block - 1].words.length;
  return { dictionary: joinBlocks(blocks.map(({ words }) => words)), dictionaryStarts };
}

function sortedPanel(panel: Pooled, centimorgans: Float64Array): Pbwt {
  const blocks = panelBlocks(panel);
  const masks = new Uint32Array(blocks.length);
  for (let bit = panel.firstBit; bit < panel.firstBit + centimorgans.length; bit++)
    if (minorFrequency(panel, bit) >= SORTED_FREQUENCY) masks[bit >> 5] |= 1 << bit;
  const placeOf = (block: number) => centimorgansAt({ centimorgans, firstBit: panel.firstBit }, 32 * block);
  return buildPbwt(blocks, masks, (first, next) => placeOf(next) - placeOf(first) > STRETCH_CENTIMORGANS);
}

export function withSwitchRate(reference: Reference, switchRate: number): Reference {
  return { ...reference, switchRate, binStarts: cutBins(reference, reference.centimorgans, switchRate) };
}

/** Where a window's sites lie. */
export interface Places {
  readonly positions: Uint32Array;
  readonly centimorgans: Float64Array;
}

export function referenceOf(
  panels: readonly CompactPanel[],
  map: Places,
  { states, switchRate }: { readonly states: number; readonly switchRate: number },
): Reference {
  const panel = poolPanels(panels);
  const { positions } = map;
  const centimorgans = map.centimorgans.map(
    (place, site) => place + LEAST_CENTIMORGANS_PER_BASE * (positions[site] - positions[0]),
  );
  return {
    ...panel,
    rows: rowsOf(panelBlocks(panel)),
    ...dictionaryOf(panelBlocks(panel)),
    centimorgans,
    states,
    switchRate,
    copyErrors: copyErrorsOf(panel, positions.length),
    binStarts: cutBins(panel, centimorgans, switchRate),
    ...(panel.haplotypeCount > states && { pbwt: sortedPanel(panel, centimorgans) }),
  };
}
