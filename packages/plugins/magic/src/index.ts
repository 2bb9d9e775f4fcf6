import { defineModel, definePlugin } from 'weft/plugin-kit';
import { decodeCross } from './decode/decode.ts';
import { TABLES } from './decode/tables.ts';
import { describeCross } from './describe.ts';
import { fitCross } from './fit/fit.ts';
import { fromStored, toStored } from './fit/stored.ts';
import { defaultsFromFile, OPTIONS } from './options.ts';
import { expectsInbreds, findFounders } from './population/population.ts';
import { costOf, windowSizeOf } from './size.ts';
import { diagnoseCross } from './summary/diagnose.ts';
import { summariseCross } from './summary/summarise.ts';

const magic = defineModel({
  name: 'magic',
  summary: 'Experimental crosses of known design or pedigree (magicImpute)',
  options: OPTIONS,
  needs: { evidence: 'likelihoods', pedigree: 'optional', map: 'optional' },
  gives: ['phase', 'parentalPhase', 'founderDosages'],
  tables: TABLES,
  segments: true,
  learnsSiteErrors: true,
  // Hiding a founder's genotype would cost every offspring.
  spared: (window, options) =>
    findFounders(options, window).members.flatMap(({ samples }) =>
      samples.map((name) => window.samples.indexOf(name)),
    ),
  defaults: defaultsFromFile,
  check: (options, inputs) => void findFounders(options, inputs),
  expectsInbreds,
  windowSize: windowSizeOf,
  cost: costOf,
  fit: (window, context) => toStored(fitCross(window, context)),
  decode: (stored, window, request) => decodeCross(fromStored(stored), window, request),
  describe: (stored, window) => describeCross(fromStored(stored), window),
  diagnose: (stored, window, options) => diagnoseCross(fromStored(stored), window, options),
  summarise: summariseCross,
});

export default definePlugin({ name: 'magic', contract: 1, models: [magic] });
