// What the agreement of calls with their neighbours shows. The constants were tuned on calls made, with known
// errors and depths, from the founder stocks and crosses of the benchmark and from 1000 Genomes and HapMap
// haplotypes, outbred and doubled, with 30 to 500 samples, dense and thinned.
import { range, sum } from '@weft/core';
import { predictFromFlanks, type CalledSite, type PredictedSite } from './flank-predictions.ts';

/** So many of so many cells. */
export interface Count {
  seen: number;
  of: number;
}

/** In units of the heterozygosity that random mating would give. */
export interface Noise {
  /** The variance of the calls that their neighbours leave unexplained. Loose linkage adds a little. */
  readonly noise: number;
  readonly standardError: number;
  /** The heterozygous calls. */
  readonly heterozygotes: number;
}

export interface LinkageEvidence extends Noise {
  readonly samples: readonly Noise[];
  /** The noise at the best predicted sites, where loose linkage adds nothing; few samples make it a little low. */
  readonly tightNoise: number;
  /** The correlation there of the two predictions. */
  readonly agreement: number;
  /** Where both predict one homozygote: the heterozygous calls, and the calls of the other homozygote. */
  readonly falseHeterozygotes: Count;
  readonly opposites: Count;
  /** Where both predict a heterozygote, the homozygous calls. */
  readonly lostHeterozygotes: Count;
}

const MOST_PREDICTED_SITES = 400;
/** The share of the sites that count as the best predicted. */
const TIGHT_SHARE = 0.25;
/** A prediction within this of an ALT count is a prediction of that genotype. */
const NEAR = 0.25;
const JACKKNIFE_GROUPS = 10;

/** Sums of products of the centred call x and its predictions l and r; and the heterozygotes, expected and seen. */
class Moments {
  xx = 0;
  xl = 0;
  xr = 0;
  lr = 0;
  ll = 0;
  rr = 0;
  expected = 0;
  seen = 0;

  static of(parts: readonly Moments[]): Moments {
    const whole = new Moments();
    for (const key of SUMS) for (const part of parts) whole[key] += part[key];
    return whole;
  }

  add({ calls, called, centred, left, right, mean }: PredictedSite, row: number): void {
    const [x, l, r] = [centred[called[row]], left[row], right[row]];
    this.xx += x * x;
    this.xl += x * l;
    this.xr += x * r;
    this.lr += l * r;
    this.ll += l * l;
    this.rr += r * r;
    this.expected += mean * (1 - mean / 2);
    this.seen += Number(calls[called[row]] === 1);
  }

  /** With two instruments, the variance of the true genotype is cov(x, l) cov(x, r) / cov(l, r). */
  get noise(): number {
    return (this.xx - (this.xl * this.xr) / this.lr) / this.expected;
  }

  /** The correlation of the call with the sum of its predictions. */
  get fit(): number {
    return (this.xl + this.xr) / Math.sqrt(this.xx * (this.ll + this.rr + 2 * this.lr)) || 0;
  }
}
const SUMS = ['xx', 'xl', 'xr', 'lr', 'll', 'rr', 'expected', 'seen'] as const;

/** The noise of all the groups, with its error by leaving out each in turn. */
function jackknife(groups: readonly Moments[]): Noise {
  const { noise, seen, expected } = Moments.of(groups);
  const squares = groups.map((_, left) => (Moments.of(groups.toSpliced(left, 1)).noise - noise) ** 2);
  return {
    noise,
    standardError: Math.sqrt(sum(squares) * (1 - 1 / groups.length)),
    heterozygotes: seen / expected,
  };
}

/** Every second called sample of a site. One half judges the site, so that luck does not flatter the other. */
function halvesOf(site: PredictedSite) {
  return [0, 1].map((parity) => {
    const rows = range(0, site.called.length).filter((row) => row % 2 === parity);
    const moments = new Moments();
    for (const row of rows) moments.add(site, row);
    return { site, rows, moments };
  });
}

/** `sites` are common ones, in the order of the genome. */
export function linkageEvidence(sites: readonly CalledSite[]): LinkageEvidence {
  const count = Math.min(MOST_PREDICTED_SITES, sites.length - 2);
  const predicted = range(0, count).map((i) =>
    predictFromFlanks(sites, 1 + Math.floor((i * (sites.length - 2)) / count)),
  );
  const groups = range(0, JACKKNIFE_GROUPS);
  const bySample = Array.from(sites[0].calls, () => groups.map(() => new Moments()));
  predicted.forEach((site, i) =>
    site.called.forEach((sample, row) => bySample[sample][i % JACKKNIFE_GROUPS].add(site, row)),
  );
  const pairs = predicted.map(halvesOf);
  const tight = [0, 1].flatMap((judge) =>
    pairs
      .toSorted((a, b) => b[judge].moments.fit - a[judge].moments.fit)
      .slice(0, Math.ceil(TIGHT_SHARE * count))
      .map((pair) => pair[1 - judge]),
  );
  const { noise, lr, ll, rr } = Moments.of(tight.map(({ moments }) => moments));
  return {
    ...jackknife(groups.map((group) => Moments.of(bySample.map((own) => own[group])))),
    samples: bySample.map(jackknife),
    tightNoise: noise,
    agreement: lr / Math.sqrt(ll * rr),
    ...countDisagreements(tight),
  };
}

function countDisagreements(halves: ReturnType<typeof halvesOf>) {
  const [falseHeterozygotes, opposites, lostHeterozygotes] = range(0, 3).map(() => ({ seen: 0, of: 0 }));
  const add = (count: Count, isSeen: boolean) => {
    count.seen += Number(isSeen);
    count.of++;
  };
  for (const { site, rows } of halves) {
    for (const row of rows) {
      const low = site.mean + Math.min(site.left[row], site.right[row]);
      const high = site.mean + Math.max(site.left[row], site.right[row]);
      const call = site.calls[site.called[row]];
      if (low > 1 - NEAR && high < 1 + NEAR) add(lostHeterozygotes, call !== 1);
      else if (high < NEAR || low > 2 - NEAR) {
        add(falseHeterozygotes, call === 1);
        add(opposites, call === (high < NEAR ? 2 : 0));
      }
    }
  }
  return { falseHeterozygotes, opposites, lostHeterozygotes };
}
