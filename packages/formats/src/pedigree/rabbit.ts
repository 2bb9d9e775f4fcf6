import { WeftError } from '@weft/core';
import { lineError, listNames, quote } from '../text/errors.ts';
import { findColumn, type Row } from '../text/table.ts';
import { parentName, parseSex, type Entry } from './entry.ts';

const sectionName = ({ cells }: Row) => (/^rabbit$/i.test(cells[0]) ? cells[1]?.toLowerCase() : undefined);

export const isRabbitPedigree = (rows: readonly Row[]) =>
  rows.some((row) => sectionName(row)?.endsWith('info'));

/** The rows of a section, each with a way to get a cell by its heading. */
function readSection(path: string, rows: readonly Row[], name: string, required: readonly string[]) {
  const start = rows.findIndex((row) => sectionName(row) === name);
  const end = rows.findIndex((row, i) => i > start && sectionName(row) !== undefined);
  const [header, ...data] = start < 0 ? [] : rows.slice(start + 1, end < 0 ? undefined : end);
  if (data.length === 0)
    throw new WeftError(`${path} has nothing under a line "RABBIT,${name}". Add that section.`);
  const column = (heading: string) => findColumn(header.cells, new RegExp(`^(${heading})$`));
  const absent = required.find((heading) => column(heading) < 0);
  if (absent)
    throw lineError(path, header.line, `${name} has no column ${absent.replace('|', ' or ')}. Add it.`);
  return data.map(({ line, cells }) => {
    const empty = required.find((heading) => !cells[column(heading)]);
    if (empty)
      throw lineError(path, line, `the cell for ${empty.replace('|', ' or ')} is empty. Fill it in.`);
    return { line, cell: (heading: string) => cells[column(heading)] as string | undefined };
  });
}

function readMembers(path: string, rows: readonly Row[]): Entry[] {
  const section = readSection(path, rows, 'designinfo', ['member', 'mother|designcode', 'father|founders']);
  return section.map(({ line, cell }) => {
    const code = cell('designcode');
    const founders =
      parentName(cell('founders'))
        ?.split('||')
        .map((name) => name.trim()) ?? [];
    return {
      line,
      name: cell('member') ?? '',
      sex: parseSex(cell('gender|sex')) ?? 'unknown',
      father: parentName(cell('father')),
      mother: parentName(cell('mother')),
      ...(code !== undefined && { design: { code, founders } }),
    };
  });
}

/** The entries of RABBIT's pedigree CSV: the design's members, then each offspring with its member's parents or code. */
export function rabbitEntries(path: string, rows: readonly Row[], samples: readonly string[]): Entry[] {
  const members = readMembers(path, rows);
  const byName = new Map(members.map((member) => [member.name, member]));
  const offspring = readSection(path, rows, 'offspringinfo', ['individual', 'member']).map(
    ({ line, cell }) => {
      const member = byName.get(cell('member') ?? '');
      if (!member)
        throw lineError(
          path,
          line,
          `member ${quote(cell('member') ?? '')} is not in designinfo. Add it there.`,
        );
      const flag = (heading: string) => {
        const text = cell(heading) || 'false';
        if (!/^(true|false|t|f|1|0|NA)$/i.test(text))
          throw lineError(path, line, `write true or false for ${heading}, not ${quote(text)}.`);
        return /^(t|1)/i.test(text);
      };
      return {
        ...member,
        line,
        name: cell('individual') ?? '',
        family: member.name,
        member: member.name,
        sex: parseSex(cell('gender|sex') ?? member.sex) ?? 'unknown',
        ...(flag('ishomozygous') && { homozygous: true }),
        ...(flag('isfglexch') && { exchangeableFounders: true }),
      };
    },
  );
  const genotyped = new Set(samples);
  const absent = offspring.map(({ name }) => name).filter((name) => !genotyped.has(name));
  if (absent.length > 0) {
    throw new WeftError(
      `${path} lists offspring that are not among the samples: ${listNames(absent)}. Correct or remove them.`,
    );
  }
  return [...members, ...offspring];
}
