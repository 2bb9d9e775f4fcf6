import { resolveOptions } from '@weft/core';
import { createContext, localRunner } from '@weft/fitting';
import plugin from '../src/index.ts';

const [command] = plugin.commands;
const named = (columns, cells) => Object.fromEntries(columns.map((column, i) => [column, cells[i]]));

/** Runs `weft errors` on one window, with smaller fits than usual, and gives every row as an object. */
export async function findErrors(window, given = {}, core = { from: 0, to: window.sites.positions.length }) {
  const options = resolveOptions(command, { founderCount: 12, fits: 2, rounds: 6, ...given });
  const context = createContext(command, localRunner(command, window), { options, seed: 1 });
  const { tables, corrections, tally } = await command.analyse(window, {
    ...context,
    core,
    wanted: ['mendel', 'corrections'],
  });
  const warnings = [];
  const summary = command.summarise([tally], {
    ...window,
    options,
    warn: (message) => warnings.push(message),
  });
  const rowsOf = (name) =>
    tables[name].map(({ cells, ...place }) => ({ ...place, ...named(command.tables[name].columns, cells) }));
  const summaries = Object.entries(summary.tables).map(([name, { columns, rows }]) => [
    name,
    rows.map((row) => named(columns, row)),
  ]);
  return {
    flags: rowsOf('flags'),
    mendel: rowsOf('mendel'),
    corrections,
    warnings,
    ...Object.fromEntries(summaries),
  };
}
