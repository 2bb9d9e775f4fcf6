/** The corrections, each on a scale that has no bounds. */
export type Calibration = readonly number[];
export const [SHARPNESS, STRAYS, HETEROZYGOSITY, NOISE, DROPOUT] = [0, 1, 2, 3, 4];

/** The unit of the noise: a typical base's chance of showing the other allele. */
export const BASE_ERROR = 1e-3;
const MOST_NOISE = 3.4;
const MOST_SHARPNESS = 1.2;

const logistic = (value: number) => 1 / (1 + Math.exp(-value));

/** A calibration as the numbers that the formulas use. */
export function correctionsOf(calibration: Calibration) {
  return {
    /** The power to which the haplotypes' word is raised. */
    sharpness: Math.exp(Math.min(MOST_SHARPNESS, calibration[SHARPNESS])),
    /** The share of the genotypes of which the haplotypes know nothing. */
    strays: logistic(calibration[STRAYS]),
    /** The factor on the odds of a heterozygote. */
    heterozygosity: Math.exp(calibration[HETEROZYGOSITY]),
    /** How often a read or a call is wrong, beyond what it says. */
    noise: BASE_ERROR * Math.exp(Math.min(MOST_NOISE, calibration[NOISE])),
    /** The share of the heterozygotes whose evidence comes from one allele, beyond what it allows for. */
    dropout: logistic(calibration[DROPOUT]),
  };
}
export type Corrections = ReturnType<typeof correctionsOf>;
