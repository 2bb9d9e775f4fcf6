import { listSome, type GenotypeLikelihoods, type Warn, type Window } from 'weft/plugin-kit';
import type { Founders } from '../population/founders.ts';

/** Data show a genotype when the other two together explain them this much worse. */
const DECISIVE = 0.1;
/** Inbred lines are seldom heterozygous at this share of the sites, even with paralogues among them. */
const OUTBRED_SHARE = 0.25;
const LEAST_HETEROZYGOTES = 10;

/** Tells the user of inbred founders that do not look so. The message is the same for every window. */
export function warnOfOutbredFounders(
  window: Window<GenotypeLikelihoods>,
  { members, outbred }: Founders,
  warn: Warn,
): void {
  const looksOutbred = (name: string) => {
    const [ref, het, alt] = shownGenotypes(window, window.samples.indexOf(name));
    return het >= LEAST_HETEROZYGOTES && het > OUTBRED_SHARE * (ref + het + alt);
  };
  const odd = outbred ? [] : members.flatMap(({ samples }) => samples).filter(looksOutbred);
  if (odd.length > 0) {
    warn(
      `Founders are taken as inbred, but these are often heterozygous: ${listSome(odd)}. ` +
        'If they are outbred, give --founder-type outbred.',
    );
  }
}

/** The sites at which a sample's data show each genotype. */
function shownGenotypes(
  { evidence: { values }, sites }: Window<GenotypeLikelihoods>,
  sample: number,
): number[] {
  const counts = [0, 0, 0];
  const length = 3 * sites.positions.length;
  for (let at = sample * length; at < (sample + 1) * length; at += 3) {
    if (values[at] + values[at + 1] + values[at + 2] > 1 + DECISIVE) continue;
    counts[values[at] === 1 ? 0 : values[at + 1] === 1 ? 1 : 2]++;
  }
  return counts;
}
