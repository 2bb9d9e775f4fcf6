import type { Progress } from '@weft/library';
import { duration } from './lines.ts';

/** Before so many seconds and so much of a stage, its pace is no guide. */
const LEAST = { seconds: 3, fraction: 0.01 };

/** Gives the words for the time that a stage still needs at its pace so far, or none. It must see every report. */
export function timeKeeper(clock = () => performance.now() / 1000): (progress: Progress) => string {
  let began = clock();
  return ({ fraction }) => {
    // Every stage begins with a report of 0.
    if (fraction === 0) began = clock();
    const spent = clock() - began;
    if (spent < LEAST.seconds || fraction < LEAST.fraction || fraction >= 1) return '';
    return `, about ${duration((spent * (1 - fraction)) / fraction)} left of this stage`;
  };
}
