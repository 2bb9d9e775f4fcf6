import { WeftError, type Warn } from '@weft/core';
import { listNames } from '../text/errors.ts';
import { readTextLines } from '../text/lines.ts';
import type { Delimiter, TableOptions } from '../text/table.ts';

const DELIMITERS: readonly Delimiter[] = [',', '\t', ';', '|', ' '];
const TABLES = ['geno', 'founder_geno', 'gmap', 'pmap', 'covar', 'pheno', 'phenocovar'] as const;
const KEYS = [
  ...TABLES.flatMap((name) => [name, `${name}_transposed`]),
  ...['crosstype', 'sep', 'na.strings', 'comment.char', 'genotypes', 'alleles', 'x_chr', 'sex', 'cross_info'],
  ...['description', 'comments'],
];

/** The files of one table. */
export interface Section {
  readonly files: readonly string[];
  readonly transposed: boolean;
}

/** Something known of each individual: from a file of its own, or from columns of the covariates. */
export interface Covariate {
  readonly file?: string;
  readonly columns: readonly string[];
  /** What its values stand for. */
  readonly codes: ReadonlyMap<string, string>;
}

/** What R/qtl2's control file says. */
export interface Control {
  readonly path: string;
  readonly crossType?: string;
  readonly tables: Readonly<Record<(typeof TABLES)[number], Section>>;
  readonly dialect: Omit<TableOptions, 'minColumns'>;
  readonly missing: readonly string[];
  /** R/qtl2's number for each genotype code: 1 to 5 for AA, AB, BB, not BB and not AA. */
  readonly genotypes: ReadonlyMap<string, number>;
  readonly alleles: readonly string[];
  readonly xContigs: readonly string[];
  readonly sex?: Covariate;
  readonly crossInfo?: Covariate;
}

/** Whether a file is YAML or JSON, as far as its first lines show. */
export async function isControlFile(path: string): Promise<boolean> {
  const lines = (await readTextLines(path, 500))
    .map(({ text }) => text)
    .filter((text) => !/^\s*(#|$)/.test(text));
  return (
    /^\s*\{/.test(lines[0] ?? '') ||
    lines.some((text) => /^\s*["']?(crosstype|geno)["']?\s*:(\s|$)/.test(text))
  );
}

/** Reads and checks a control file. */
export async function readControl(path: string, warn: Warn): Promise<Control> {
  // The YAML parser is large, and few runs need it.
  const { readDocument } = await import('./document.ts');
  const content = await readDocument(path);
  const fault = (key: string, remedy: string) => new WeftError(`${path} has a wrong ${key}. ${remedy}.`);
  /** R writes a vector of one with or without brackets. */
  function texts(key: string, value = content.get(key)): string[] {
    const items = value instanceof Map ? [...value.values()] : [value ?? []].flat(2);
    if (items.some((item) => typeof item !== 'string')) throw fault(key, 'Give a text, or a list of texts');
    return (items as string[]).filter((item) => !/^(null|~)$/.test(item));
  }
  function pairs(key: string): Map<string, string[]> {
    const value = content.get(key);
    if (value instanceof Map)
      return new Map([...value].map(([name, own]) => [String(name), texts(key, own)]));
    if (texts(key).some(Boolean)) throw fault(key, 'Give names, each with its value');
    return new Map();
  }
  function section(key: string): Section {
    const [flag = 'false'] = texts(`${key}_transposed`);
    if (!/^(t|true|y|yes|on|1|f|false|n|no|off|0|)$/i.test(flag))
      throw fault(`${key}_transposed`, 'Give true or false');
    return { files: texts(key).filter(Boolean), transposed: /^(t|y|on|1)/i.test(flag) };
  }
  function covariate(key: string): Covariate | undefined {
    if (!(content.get(key) instanceof Map)) {
      const file = texts(key).find(Boolean);
      return file === undefined ? undefined : { file, columns: [], codes: new Map() };
    }
    const own = pairs(key);
    const codes = [...own].filter(([name]) => name !== 'file' && name !== 'covar');
    if (codes.length === own.size) throw fault(key, 'Give it a file, or a covar');
    return {
      file: own.get('file')?.[0],
      columns: own.get('covar') ?? [],
      codes: new Map(codes.map(([code, [meaning = '']]) => [code, meaning])),
    };
  }

  const tables = Object.fromEntries(TABLES.map((key) => [key, section(key)])) as Control['tables'];
  if (tables.geno.files.length === 0)
    throw new WeftError(
      `${path} names no file of genotypes, as an R/qtl2 control file does. Give it the key geno.`,
    );
  const unknown = [...content.keys()].map(String).filter((key) => !KEYS.includes(key));
  if (unknown.length > 0)
    warn(`${path} has keys that are not R/qtl2's, and are not used: ${listNames(unknown)}.`);
  const separator = (texts('sep')[0] ?? ',').replace('\\t', '\t') || ' ';
  const stated = DELIMITERS.find((each) => each === separator);
  if (!stated) throw fault('sep', 'Use a comma, a tab, a semicolon, a bar or a space');
  const codes = [...pairs('genotypes')].map(([code, [number]]) => [code, Number(number)] as const);
  return {
    path,
    tables,
    crossType: texts('crosstype').find(Boolean)?.toLowerCase(),
    dialect: { stated, comment: texts('comment.char').find((mark) => mark !== '#') },
    missing: ['', 'NA', ...texts('na.strings')],
    genotypes: new Map(codes.length > 0 ? codes : [...'AHBDC'].map((code, i) => [code, i + 1])),
    alleles: texts('alleles'),
    xContigs: texts('x_chr').filter(Boolean),
    sex: covariate('sex'),
    crossInfo: covariate('cross_info'),
  };
}
