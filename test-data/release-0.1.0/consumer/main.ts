// A program that uses every value that the three entry points export. It runs in a folder that has test-data/.
import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import {
  findModel,
  impute,
  imputeWindow,
  readWindow,
  runCommand,
  scoreGenotypes,
  UsageError,
  VERSION,
  WeftError,
  type CommandSettings,
  type ImputeSettings,
  type Progress,
} from 'weft';
import { conformanceChecks } from 'weft/conformance';
import * as kit from 'weft/plugin-kit';

const reads = {
  alignments: ['S01', 'S02', 'S03'].map((name) => `test-data/cohort/reads/${name}.bam`),
  sites: 'test-data/cohort/sites.txt',
  region: 'chr1:1-2000',
  filters: { minBaseQuality: 15, maxDepth: 20 },
  threads: 1,
};
const [plugin, truth] = [resolve('plugin.js'), 'test-data/cohort/truth.vcf.gz'];

assert.match(VERSION, /^\d+\.\d+\.\d+/);
assert(new UsageError('wrong') instanceof WeftError);
assert.deepEqual([kit.UsageError, kit.WeftError], [UsageError, WeftError]);

const stages = new Set<Progress['stage']>();
const settings: ImputeSettings = { ...reads, plugin, model: 'pooled', out: 'library.vcf', keep: 'nothing', truth };
const result = await impute(settings, {
  progress: ({ stage }) => stages.add(stage),
  warn: (message: string) => console.error(message),
  signal: new AbortController().signal,
});
assert.deepEqual(
  [result.kind, result.plugin, result.name, result.source, result.outputs[0]],
  ['impute', 'pinned', 'pooled', 'alignments', 'library.vcf'],
);
assert.deepEqual(result.samples.map(({ name }) => name), ['S01', 'S02', 'S03']);
assert(stages.has('imputing') && result.usage.total.wallSeconds > 0);
const score = await scoreGenotypes({ truth, imputed: 'library.vcf', region: reads.region });
assert.deepEqual([score.sites, result.score?.sites], [result.sites, result.sites]);
await assert.rejects(impute({ ...settings, model: 'absent' }), UsageError);

const window = await readWindow(reads);
const command: CommandSettings = { ...reads, plugin, command: 'coverage', out: 'library.tsv', keep: 'nothing' };
const counted = await runCommand(command);
const spans = window.samples.map((_, sample) => kit.observationsOf(window.evidence, sample));
assert.deepEqual(
  counted.tables.totals.rows.map(([, observations]) => observations),
  spans.map(({ from, to }) => to - from),
);

const likelihoods = await readWindow({ ...reads, form: 'likelihoods' });
const { posteriors, options } = await imputeWindow(await findModel({ plugin, model: 'pooled' }), likelihoods, {
  options: { pseudocount: 2 },
  wanted: { phase: true },
});
assert.equal(posteriors.probabilities.length, likelihoods.evidence.values.length);
assert.deepEqual([posteriors.phase?.length, options.pseudocount], [3 * result.sites, 2]);
assert.equal((await findModel()).name, 'stitch');

assert.deepEqual([kit.NO_CALL, kit.UNKNOWN_ALLELE], [-1, 255]);
assert(kit.CONTRACT_VERSION >= 1 && kit.MATCH_LIKELIHOOD[30] > kit.MISMATCH_LIKELIHOOD[30]);
assert.deepEqual(kit.evenSpans(4, 2), [{ from: 0, to: 2 }, { from: 2, to: 4 }]);
assert(kit.sharedArray(Float32Array, 3).buffer instanceof SharedArrayBuffer);
const draws = (random: kit.Random) => [
  ...[random.uniform(), random.below(9), random.exponential(2), random.normal(), random.weighted([1, 2])],
  ...random.shuffled([1, 2, 3]),
];
assert.deepEqual(draws(new kit.Random(kit.deriveSeed(1, 'a', 2))), draws(new kit.Random(kit.deriveSeed(1, 'a', 2))));

// The options, the parameters and the form of the evidence are inferred.
const flat = kit.defineModel({
  name: 'flat',
  summary: 'Knows nothing',
  needs: { evidence: 'likelihoods' },
  options: { share: { type: 'number', default: 1 / 3, summary: 'of each genotype' } },
  fit: ({ evidence }, context) => ({ values: evidence.values.length, share: context.options.share }),
  decode: ({ values, share }) => ({ probabilities: new Float32Array(values).fill(share) }),
});
const count = kit.defineCommand({
  name: 'count',
  summary: 'Counts observations',
  needs: { evidence: 'fragments' },
  output: 'segments',
  analyse: ({ evidence }) => Promise.resolve({ segments: [], tally: evidence.alleles.length }),
  summarise: (tallies) => ({ lines: tallies.map((tally) => tally.toFixed()) }),
});
const own = kit.definePlugin({ name: 'own', contract: 1, models: [flat], commands: [count] });
assert.deepEqual([own.models?.[0].name, own.commands?.[0].name], ['flat', 'count']);

const pinned = ((await import(plugin)) as { default: kit.Plugin }).default;
const checks = conformanceChecks(pinned, { pooled: { options: { pseudocount: 'auto' }, panels: 1, pedigree: true, map: true } });
assert(checks.length >= 26);
for (const { run } of checks) await run();
console.log('All is as it was.');
