/** Below this, a variance is only rounding. */
const NO_SPREAD = 1e-9;

/** Running totals of how imputed genotypes agree with true ones. */
export class Agreement {
  /** All genotypes, and those of them that were imputed. */
  genotypes = 0;
  imputed = 0;
  right = 0;
  truth = 0;
  truthSquared = 0;
  dosage = 0;
  dosageSquared = 0;
  product = 0;

  /** Adds one pair to the correlation. */
  addDosage(truth: number, dosage: number): void {
    this.genotypes++;
    this.truth += truth;
    this.truthSquared += truth * truth;
    this.dosage += dosage;
    this.dosageSquared += dosage * dosage;
    this.product += truth * dosage;
  }

  /** Adds one genotype to the concordance. */
  addCall(isRight: boolean): void {
    this.imputed++;
    this.right += Number(isRight);
  }

  addAll(other: Agreement): void {
    for (const total of Object.keys(other) as Total[]) this[total] += other[total];
  }

  /** Undefined if the truth does not vary, and 0 if only the dosages do not. */
  get r2(): number | undefined {
    const { genotypes: n, truth, dosage } = this;
    const truthSpread = this.truthSquared - (truth * truth) / n;
    const dosageSpread = this.dosageSquared - (dosage * dosage) / n;
    if (!(truthSpread > NO_SPREAD * n)) return undefined;
    if (dosageSpread <= NO_SPREAD * n) return 0;
    return Math.min(1, (this.product - (truth * dosage) / n) ** 2 / (truthSpread * dosageSpread));
  }

  get concordance(): number | undefined {
    return this.imputed > 0 ? this.right / this.imputed : undefined;
  }
}

type Total = Exclude<keyof Agreement, 'r2' | 'concordance' | `add${string}`>;

/** The totals of all of `parts`. */
export function pooled(parts: readonly Agreement[]): Agreement {
  const whole = new Agreement();
  for (const part of parts) whole.addAll(part);
  return whole;
}
