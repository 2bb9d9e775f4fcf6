// A map in the wrong unit, or a design of too few generations, shows as more junctions than they predict.
import { stretch } from './genetic-map.ts';
import type { Learner } from './learner.ts';

// The constants were tuned on simulated F2s and eight-way lines, and on the crosses that come with R/qtl.
/** One round of EM shows only a part of a map's error, so a small excess is worth following if it is no chance. */
const [LEAST_EXCESS, LEAST_DEVIATIONS] = [1.1, 3];
/** Between these, the usual errors of a map can explain it, or an X chromosome, which has half the junctions. */
const [TOO_SHORT, TOO_LONG] = [2, 1 / 5];
/** The log-likelihood that another scale must gain. Relatives share junctions, so it is far above a test's usual. */
const LEAST_GAIN = 15;
/** Among fewer markers, errors can stand in for all the junctions. */
const LEAST_GAPS = 20;
/** EM creeps where data are sparse. Any power below 2 still converges. */
const OVERSTEP = 1.6;
const MOST_SWEEPS = 12;
const SETTLED = 0.03;

/**
 * Fits one factor for the whole of a given map, if the last sweep casts doubt on it. It gives that factor only if
 * it is far from 1 and explains the data far better. Either way it may leave the learner changed.
 */
export function fitMapScale(learner: Learner, logLikelihood: number): number | undefined {
  const { recombination } = learner;
  const excess = () => stretch(recombination.predicted.found, recombination.predicted.expected);
  const { found, expected } = recombination.predicted;
  const isChance = Math.abs(found - expected) <= LEAST_DEVIATIONS * Math.sqrt(expected);
  if (isChance || Math.abs(Math.log(excess())) < Math.log(LEAST_EXCESS)) return undefined;
  let [scale, gain] = [1, 0];
  for (let sweep = 0; sweep < MOST_SWEEPS && Math.abs(excess() - 1) > SETTLED; sweep++) {
    recombination.rescale((scale *= excess() ** OVERSTEP));
    gain = learner.sweep() - logLikelihood;
  }
  const isTooLong = scale <= TOO_LONG && recombination.gaps.length >= LEAST_GAPS;
  return gain >= LEAST_GAIN && (scale >= TOO_SHORT || isTooLong) ? scale : undefined;
}

/** The warning for a map of another scale. It rounds the factor, so that most windows give the same. */
export function scaleWarning(scale: number, hasMap: boolean, isScaled: boolean): string {
  const factor = Math.max(scale, 1 / scale);
  const size = factor >= 10 ? 'over ten times' : factor >= 2.5 ? 'several times' : 'about twice';
  const seen = scale > 1 ? `${size} the junctions that` : `${size} fewer junctions than`;
  const done = isScaled ? 'Where they do, the map is scaled to fit them, and --export-map writes it. ' : '';
  const remedy = hasMap
    ? 'and whether the map is in cM; for another unit, give --map-unit'
    : 'or leave out --rate, so that a map is fitted';
  return `The data show ${seen} ${hasMap ? 'the map' : '--rate'} and the design predict. ${done}Check the design, ${remedy}.`;
}
