// Signs that the design or the founders are not those of the data. Held-out reads can miss that, as markers that
// fit no mosaic follow their own reads.
import { countOf, listSome, sum, type Doubt } from 'weft/plugin-kit';
import type { MarkerTally } from './marker-tally.ts';
import type { Offspring } from './offspring-tally.ts';
import { percent } from './words.ts';

// The limits were set between the right and the wrong designs of simulated crosses, and of GBS data of maize, rice
// and manuka.
const FLAGGED_MARKERS = { caution: 0.6, poor: 0.75 };
const BAD_MARKERS = { caution: 0.35, poor: 0.5 };
const MISPLACED_MARKERS = { caution: 0.12, poor: 0.25 };
const STRAYS = { caution: 0.1, poor: 0.2 };
const OVERRULED_SHARE = 0.12;
/** How far the offspring's mean heterozygosity, or a founder's mean share, may be from the design's. */
const [LEAST_GAP, LEAST_DEVIATIONS] = [0.18, 5];
/** Fewer markers or offspring than this show nothing. */
const LEAST_COUNT = 10;

type Sign = Pick<Doubt, 'level' | 'reason'>;

const levelOf = (value: number, { caution, poor }: typeof STRAYS) =>
  value >= poor ? 'poor' : value >= caution ? 'caution' : undefined;

export const meanOf = (values: readonly number[]) => {
  const known = values.filter((value) => !Number.isNaN(value));
  return sum(known) / known.length;
};

/** The doubt that a run's markers and offspring cast on its design and founders, if any. */
export function doubtOf(markers: MarkerTally, offspring: readonly Offspring[]): Doubt | undefined {
  const signs = [
    ...markerSigns(markers),
    ...founderSigns(markers),
    ...straySigns(offspring),
    ...descentSigns(markers, offspring),
  ];
  if (signs.length === 0) return undefined;
  return {
    level: signs.some(({ level }) => level === 'poor') ? 'poor' : 'caution',
    reason: `The design or the founders do not fit the data: ${signs.map(({ reason }) => reason).join('; ')}.`,
    remedy: 'Check --design and --founders, or the pedigree, and that the markers are in their true order.',
  };
}

function markerSigns({ counts: { ok, noisy, misplaced }, total }: MarkerTally): Sign[] {
  const levels = [
    levelOf(1 - ok / total, FLAGGED_MARKERS),
    levelOf((noisy + misplaced) / total, BAD_MARKERS),
    levelOf(misplaced / total, MISPLACED_MARKERS),
  ];
  if (total - ok < LEAST_COUNT || !levels.some(Boolean)) return [];
  const reason = `${countOf(total - ok)} of ${countOf(total)} markers are noisy, biased or misplaced`;
  return [{ level: levels.includes('poor') ? 'poor' : 'caution', reason }];
}

function founderSigns({ founders }: MarkerTally): Sign[] {
  const odd = founders
    .filter(({ checked, overruled }) => overruled >= Math.max(LEAST_COUNT, OVERRULED_SHARE * checked))
    .map(({ name, checked, overruled }) => `${name} (${countOf(overruled)} of ${countOf(checked)})`);
  return odd.length > 0
    ? [{ level: 'caution', reason: `the fit overrules many genotypes of ${listSome(odd)}` }]
    : [];
}

function straySigns(offspring: readonly Offspring[]): Sign[] {
  const strays = meanOf(offspring.map((own) => own.strays));
  const level = levelOf(strays, STRAYS);
  const reason = `${percent(strays)} of the offspring's genotypes that should be homozygous look otherwise`;
  return level ? [{ level, reason }] : [];
}

function descentSigns({ founders }: MarkerTally, offspring: readonly Offspring[]): Sign[] {
  const designed = offspring.filter(({ estimated }) => !estimated);
  function compare(say: (share: string) => string, pairOf: (own: Offspring) => readonly number[]): Sign[] {
    const pairs = designed.map(pairOf).filter(([found]) => !Number.isNaN(found));
    const [found, expected] = [0, 1].map((side) => meanOf(pairs.map((pair) => pair[side])));
    const gap = found - expected;
    const error = Math.sqrt(meanOf(pairs.map(([a, b]) => (a - b - gap) ** 2)) / pairs.length);
    if (pairs.length < LEAST_COUNT || Math.abs(gap) < Math.max(LEAST_GAP, LEAST_DEVIATIONS * error))
      return [];
    return [
      { level: 'caution', reason: `${say(percent(found))}, where the design gives ${percent(expected)}` },
    ];
  }
  return [
    ...compare(
      (share) => `the offspring are ${share} heterozygous`,
      (own) => [own.heterozygous, own.expectedHeterozygous],
    ),
    ...founders.flatMap(({ name }, i) =>
      compare(
        (share) => `${name} has ${share} of the offspring's genomes`,
        (own) => [own.shares[i], own.expectedShares[i]],
      ),
    ),
  ];
}
