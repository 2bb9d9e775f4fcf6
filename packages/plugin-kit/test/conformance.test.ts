import { expect, test } from 'vitest';
import { conformanceChecks } from '../src/conformance/index.ts';
import { WeftError } from '../src/index.ts';

/** The posteriors of a flat prior. */
function decode(_, { sites, ploidy, evidence }, { samples }) {
  const cells = samples.flatMap((sample) =>
    [...sites.positions.keys()].flatMap((site) => {
      const at = 3 * (sample * sites.positions.length + site);
      const [ref, het, alt] = evidence.values.subarray(at, at + 3);
      const joint = [ref, ploidy[sample] === 1 ? 0 : het, alt];
      return joint.map((value) => value / (joint[0] + joint[1] + joint[2]));
    }),
  );
  return { probabilities: Float32Array.from(cells) };
}

const DECLARED = { name: 'flat', summary: 'A flat prior', needs: { evidence: 'likelihoods' } };
const MODEL = { ...DECLARED, fit: () => ({}), decode };
const COMMAND = {
  ...DECLARED,
  output: 'rows',
  tables: { rows: { summary: 'rows', bySample: true, columns: ['N'] } },
  analyse: async () => ({ tables: { rows: [{ site: 0, sample: 0, cells: [1] }] }, tally: 1 }),
  summarise: () => ({ lines: [] }),
};

async function failuresOf(plugin, setups) {
  const failures = [];
  for (const { name, run } of conformanceChecks({ name: 'acme', contract: 1, ...plugin }, setups)) {
    await run().catch(() => failures.push(name));
  }
  return failures;
}

/** `decode`, with REF and ALT swapped at the cells that `where` picks. */
const swapping = (where) => (parameters, window, request) => {
  const { probabilities } = decode(parameters, window, request);
  for (let at = 0; at < probabilities.length; at += 3) {
    if (where(at / 3, parameters, window, request)) probabilities.subarray(at, at + 3).reverse();
  }
  return { probabilities };
};

const withPloidy = (ploidy) => (parameters, window, request) =>
  decode(parameters, { ...window, ploidy: window.ploidy.map(() => ploidy) }, request);

function scribble({ sites }) {
  sites.positions[0]++;
}

let calls = 0;

test('a sound model and a sound command pass, and so does a model that refuses haploids', async () => {
  const diploid = {
    ...MODEL,
    name: 'diploid',
    fit({ ploidy }) {
      if (ploidy.includes(1)) throw new WeftError('It takes no haploids.');
      return {};
    },
  };
  expect(await failuresOf({ models: [MODEL, diploid], commands: [COMMAND] })).toEqual([]);
});

test.each([
  ['window size and cost', { cost: () => ({ windowBytes: NaN }) }],
  ['plain data', { steps: {}, fit: () => ({ seen: new Set() }) }],
  ['resemble the truth', { decode: swapping(() => true) }],
  ['deeply sequenced', { decode: withPloidy(1) }],
  ['same seed', { fit: () => ({ cell: calls++ }), decode: swapping((cell, own) => cell === own.cell) }],
  [
    'in any request',
    { decode: (own, window, { samples }) => decode(own, window, { samples: samples.toSorted() }) },
  ],
  ['leaves the window', { fit: (window) => ({ done: scribble(window) }) }],
  ['outputs that it declares', { gives: ['phase'] }],
  ['one site', { fit: ({ sites }) => ({ gap: sites.positions[1].toFixed() }) }],
  ['haploid', { decode: withPloidy(2) }],
  [
    'another batch',
    { fit: (window) => ({ window }), decode: (own, _, request) => decode(own, own.window, request) },
  ],
])('the check on %s catches a model that breaks it', async (title, fault) => {
  expect(await failuresOf({ models: [{ ...MODEL, ...fault }] })).toContainEqual(
    expect.stringContaining(title),
  );
});

test.each([
  ['window size and cost', { windowSize: () => ({ sites: 0, flank: 0 }) }],
  [
    'outputs that it declares',
    { analyse: async () => ({ tables: { rows: [{ site: 0, sample: 0, cells: [] }] } }) },
  ],
  ['summarises', { summaries: { totals: 'totals' } }],
  ['same seed', { analyse: async () => ({ tally: calls++ }) }],
  ['leaves the window', { analyse: async (window) => ({ tally: scribble(window) }) }],
  ['one site', { analyse: async () => ({ tables: { rows: [{ site: 1, sample: 0, cells: [1] }] } }) }],
  [
    'haploids',
    { analyse: async ({ ploidy }) => ({ tally: ploidy.map((copies) => [0, 1][copies - 2].toFixed()) }) },
  ],
])('the check on %s catches a command that breaks it', async (title, fault) => {
  expect(await failuresOf({ commands: [{ ...COMMAND, ...fault }] })).toContainEqual(
    expect.stringContaining(title),
  );
});

test('another contract, and a setup for a model that is not there, are caught', async () => {
  const failure = ['the plugin acme speaks this contract'];
  expect(await failuresOf({ contract: 2, commands: [COMMAND] })).toEqual(failure);
  expect(await failuresOf({ commands: [COMMAND] }, { falt: {} })).toEqual(failure);
});
