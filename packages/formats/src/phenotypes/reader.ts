import { counted, UsageError, WeftError, type Variable, type Warn } from '@weft/core';
import { lineError, listNames, quote } from '../text/errors.ts';
import { parseDecimal } from '../text/numbers.ts';
import { readSampleTable, type SampleTable } from './table.ts';

/** Which columns of a table of phenotypes are wanted, by their headings. */
export interface PhenotypeRequest {
  /** It may be left out if only one column is no covariate. */
  readonly traits?: readonly string[];
  readonly covariates?: readonly string[];
}

export interface Phenotypes {
  readonly phenotypes: readonly Variable[];
  readonly covariates: readonly Variable[];
}

const MISSING = /^(|[.?-]|na|n\/a|nan|null|none|missing|#n\/a|<na>)$/i;
/** Of these, `none` may well be a value of a covariate such as a treatment. */
const MISSING_TEXT = /^(|[.?-]|na|n\/a|nan|null|#n\/a|<na>)$/i;
const PLINKS_MISSING = -9;
/** The codes that older programs and field books have for a missing value. */
const SENTINELS = [-9, -99, -999, -9999];

function columnNamed({ path, headings, valueColumns }: SampleTable, name: string): number {
  const among = (isIt: (heading: string) => boolean) => valueColumns.filter((index) => isIt(headings[index]));
  const exact = among((heading) => heading === name);
  const found = exact.length > 0 ? exact : among((heading) => heading.toLowerCase() === name.toLowerCase());
  if (found.length > 1) throw new WeftError(`${path} has two columns headed ${quote(name)}. Rename one.`);
  if (found.length === 1) return found[0];
  const known = listNames(
    valueColumns.map((index) => headings[index]),
    20,
  );
  throw new UsageError(`${path} has no column ${quote(name)}. It has: ${known}.`);
}

const cellsOf = ({ rows }: SampleTable, index: number) => rows.map((row) => row?.cells[index] ?? '');

function numbersOf(table: SampleTable, index: number, warn: Warn): Variable {
  const { path, rows, isPlinks } = table;
  const [name, cells] = [table.headings[index], cellsOf(table, index)];
  const refuse = (sample: number, fault: string) =>
    lineError(path, rows[sample]?.line ?? 0, `${quote(cells[sample])} under ${quote(name)} ${fault}`);
  const values = Float64Array.from(cells, (cell) => parseDecimal(cell.replace('−', '-')));
  const text = cells.findIndex((cell, sample) => Number.isNaN(values[sample]) && !MISSING.test(cell));
  if (text >= 0) throw refuse(text, 'is not a number. Correct it, or write NA.');
  // 1,250 beside 980 is over a thousand, and beside 0,98 it is one and a quarter.
  const commas = cells.filter((cell) => cell.includes(','));
  const mayBeGrouped = commas.every((cell) => /^[+-]?[1-9]\d{0,2},\d{3}$/.test(cell));
  if (commas.length > 0 && (mayBeGrouped || cells.some((cell) => /\.\d/.test(cell))))
    throw refuse(
      cells.indexOf(commas[0]),
      'has a comma that may mark decimals or thousands. Write the column with decimal points alone.',
    );
  // Among other negative values, -9 may be one too.
  const others = values.filter((value) => !SENTINELS.includes(value));
  for (const code of SENTINELS) {
    const count = values.filter((value) => value === code).length;
    const isCode = code === PLINKS_MISSING && isPlinks;
    if (count === 0 || !(isCode || others.every((value) => value > code / 2))) continue;
    const seen = `${path} has ${code} under ${quote(name)} for ${counted(count, 'sample')}`;
    if (!isCode)
      warn(`${seen}, far below the others. It is taken as a value: if it means missing, write NA.`);
    else {
      warn(`${seen}. As in PLINK, that is taken as missing.`);
      values.forEach((value, sample) => value === code && (values[sample] = NaN));
    }
  }
  return { name, values };
}

/** A column of numbers as it is; one of text as an indicator for each value but the first. */
function covariatesOf(table: SampleTable, index: number, warn: Warn): Variable[] {
  const [name, cells] = [table.headings[index], cellsOf(table, index)];
  const given = cells.filter((cell) => !MISSING_TEXT.test(cell));
  // A few words among numbers are slips, and must not turn a measurement into groups.
  const numbers = given.filter((cell) => !Number.isNaN(parseDecimal(cell)));
  if (2 * numbers.length >= given.length) return [varying(table, numbersOf(table, index, warn))];
  const levels = [...new Set(given)].sort();
  const twin = levels.find((level) =>
    levels.some((other) => other !== level && other.toLowerCase() === level.toLowerCase()),
  );
  if (twin)
    throw new WeftError(
      `${table.path} spells ${quote(twin)} under ${quote(name)} in more than one way. Keep one.`,
    );
  if (levels.length < 2) throw constant(table, name);
  if (levels.length === given.length)
    throw new WeftError(
      `Every sample has another word under ${quote(name)} in ${table.path}, so it is no covariate. Leave it out.`,
    );
  return levels.slice(1).map((level) => ({
    name: `${name}=${level}`,
    values: Float64Array.from(cells, (cell) => (MISSING_TEXT.test(cell) ? NaN : Number(cell === level))),
  }));
}

const constant = ({ path }: SampleTable, name: string) =>
  new WeftError(
    `${quote(name)} in ${path} does not vary among the samples of the run. Choose another column.`,
  );

function varying(table: SampleTable, variable: Variable): Variable {
  if (new Set(variable.values.filter(Number.isFinite)).size < 2) throw constant(table, variable.name);
  return variable;
}

/** Reads traits and covariates, in the order of `samples`. */
export async function readPhenotypes(
  path: string,
  samples: readonly string[],
  { traits = [], covariates = [] }: PhenotypeRequest,
  warn: Warn,
): Promise<Phenotypes> {
  const table = await readSampleTable(path, samples, warn);
  const adjusting = covariates.map((name) => columnNamed(table, name));
  const others = table.valueColumns.filter((index) => !adjusting.includes(index));
  if (traits.length === 0 && others.length !== 1) {
    const names = listNames(
      others.map((index) => table.headings[index]),
      20,
    );
    throw new UsageError(`Say with --trait which column of ${path} to analyse. It has: ${names || 'none'}.`);
  }
  const chosen = traits.length === 0 ? others : traits.map((name) => columnNamed(table, name));
  const twice = [...chosen, ...adjusting].find((index, i, all) => all.indexOf(index) < i);
  if (twice !== undefined)
    throw new UsageError(
      `${quote(table.headings[twice])} is named twice among the traits and covariates. Name it once.`,
    );
  return {
    phenotypes: chosen.map((index) => varying(table, numbersOf(table, index, warn))),
    covariates: adjusting.flatMap((index) => covariatesOf(table, index, warn)),
  };
}
