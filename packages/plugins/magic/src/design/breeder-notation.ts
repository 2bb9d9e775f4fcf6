import { UsageError } from 'weft/plugin-kit';

/** A founder, by its place in a list of founders, or a cross of a mother and a father. */
export type Cross = number | readonly [Cross, Cross];

/** `/` joins in the first generation, `//` in the second, `/3/` in the third, and so on. */
const JOIN = /\/(\d+)\/|\/\/|\//g;
const MOST_DOSES = 100;

/** The cross of `recurrent` and `donor`, crossed back to `recurrent` so many times. */
export function backcrossed(recurrent: Cross, donor: Cross, times: number): Cross {
  let cross: Cross = [recurrent, donor];
  for (let i = 0; i < times; i++) cross = [cross, recurrent];
  return cross;
}

/** Reads a cross such as `A/B//C/D` or `A*3/B`. Its founders are numbered as they first appear. */
export function parseBreederNotation(notation: string): { cross: Cross; names: string[] } {
  const names: string[] = [];
  const fault = (cause: string) =>
    new UsageError(`The cross '${notation}' ${cause}. Write it as in A/B//C/D or A/B//C/3/D.`);

  function parse(text: string): Cross {
    const joins = [...text.matchAll(JOIN)].map((match) => ({
      from: match.index,
      to: match.index + match[0].length,
      generation: match[1] ? Number(match[1]) : match[0].length,
    }));
    if (joins.length === 0) {
      const name = text.trim();
      if (name === '' || name.includes('*')) throw fault('lacks the name of a parent');
      if (!names.includes(name)) names.push(name);
      return names.indexOf(name);
    }
    const latest = Math.max(...joins.map(({ generation }) => generation));
    const [last, rival] = joins.filter(({ generation }) => generation === latest);
    if (rival) throw fault(`has two crosses in generation ${latest} and none that joins them`);
    const [left, right] = [text.slice(0, last.from), text.slice(last.to)];
    const [leftDoses, rightDoses] = [/\*(\d+)$/.exec(left), /^(\d+)\*/.exec(right)];
    const doses = Number((leftDoses ?? rightDoses)?.[1] ?? 1);
    if ((leftDoses && rightDoses) || doses < 1 || doses > MOST_DOSES) {
      throw fault(`must give from 1 to ${MOST_DOSES} doses of one recurrent parent`);
    }
    const mother = parse(left.slice(0, leftDoses?.index));
    const father = parse(right.slice(rightDoses?.[0].length));
    return rightDoses ? backcrossed(father, mother, doses - 1) : backcrossed(mother, father, doses - 1);
  }
  return { cross: parse(notation), names };
}
