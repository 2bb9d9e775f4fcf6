import { UsageError } from '@weft/core';
import type { StitchFlagName } from './flags.ts';

const OFF = ['', 'NA', 'NULL'];
const TRUTH_VALUES: Readonly<Record<string, boolean>> = { TRUE: true, T: true, FALSE: false, F: false };

/** The values of STITCH's flags, which are written as in R. A flag that is absent, NA or empty is undefined. */
export class StitchValues {
  readonly #given: Readonly<Partial<Record<StitchFlagName, string>>>;

  constructor(given: Readonly<Partial<Record<StitchFlagName, string>>>) {
    this.#given = given;
  }

  /** Whether the flag was typed, even as NA. */
  has(name: StitchFlagName): boolean {
    return this.#given[name] !== undefined;
  }

  text(name: StitchFlagName): string | undefined {
    const text = this.#given[name];
    return text === undefined || OFF.includes(text) ? undefined : text;
  }

  required(name: StitchFlagName): string {
    const text = this.text(name);
    if (text === undefined) throw new UsageError(`weft stitch needs --${name}.`);
    return text;
  }

  number(name: StitchFlagName, min = 0, max = Infinity): number | undefined {
    const range = `from ${min}${max < Infinity ? ` to ${max}` : ''}`;
    return this.#read(name, `a number ${range}`, (text) =>
      text.trim() && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
    );
  }

  integer(name: StitchFlagName, min = 0): number | undefined {
    return this.#read(name, `a whole number from ${min}`, (text) =>
      text.trim() && Number.isSafeInteger(Number(text)) && Number(text) >= min ? Number(text) : undefined,
    );
  }

  boolean(name: StitchFlagName): boolean | undefined {
    return this.#read(name, 'TRUE or FALSE', (text) => TRUTH_VALUES[text.toUpperCase()]);
  }

  /** What `choices` gives for the flag's word. */
  choice<T>(name: StitchFlagName, choices: Readonly<Record<string, T>>): T | undefined {
    return this.#read(name, `one of ${Object.keys(choices).join(', ')}`, (text) =>
      Object.hasOwn(choices, text) ? choices[text] : undefined,
    );
  }

  /** The items of `c("CEU","GBR")`, with or without the `c()` and the quotes. */
  vector(name: StitchFlagName): string[] | undefined {
    const items = this.text(name)?.replace(/^c\((.*)\)$/s, '$1');
    return items?.split(',').map((item) => item.trim().replace(/^(["'])(.*)\1$/s, '$2'));
  }

  #read<T>(name: StitchFlagName, expected: string, parse: (text: string) => T | undefined): T | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value === undefined)
      throw new UsageError(`--${name} must be ${expected}, not ${JSON.stringify(text)}.`);
    return value;
  }
}
