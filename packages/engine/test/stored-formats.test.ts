import { cpSync, readdirSync, rmSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { savedModelInfo } from '@weft/store';
import { repoPath, scratchFolder } from '@weft/testing/paths';
import { describe, expect, test } from 'vitest';
import { impute, joinJob, mergeJob, outlineJob, runWindows } from '../src/index.ts';
import { digestPlugin } from '../src/plugins/digest.ts';
import { ANALYSES, BAMS, fieldOf, folderMaker, rowsOf, TOY } from './helpers.ts';
import { PLACES, relocateFile, relocateWork } from './relocate.ts';

const newFolder = folderMaker(scratchFolder());
const at = newFolder();
const fixture = (name) => repoPath('test-data/engine/v1', name);
cpSync(fixture(''), at(), { recursive: true });

describe('the files of format version 1', () => {
  test.each(['reads.vcf', 'calls.vcf'])(
    'give %s again, from its pieces and from its evidence',
    async (name) => {
      const job = at(
        'work',
        readdirSync(at('work')).find((run) => run.startsWith(`run-${name}`)),
        'job.weft',
      );
      const moves = [
        [PLACES.folder, at('/')],
        [PLACES.checkout, repoPath('/')],
      ];
      await relocateFile(job, moves, { changes: { pluginKey: digestPlugin(pathToFileURL(TOY).href) } });
      rmSync(at(name));
      await joinJob(job, { threads: 1 });
      expect(rowsOf(at(name))).toEqual(rowsOf(fixture(name)));

      const { windows } = await outlineJob(job);
      expect(windows.length).toBeGreaterThan(1);
      for (const { file } of windows) rmSync(file);
      await runWindows(job, [...windows.keys()], { threads: 1 });
      await joinJob(job, { threads: 1 });
      expect(fieldOf(at(name), 'GP')).toEqual(fieldOf(fixture(name), 'GP'));
    },
  );

  test('serve as a saved model and as an extraction', async () => {
    const request = { plugin: TOY, model: 'frequency', threads: 1, out: at('again.vcf') };
    const expected = fieldOf(fixture('reads.vcf'), 'GP');
    await impute({ ...request, loadModel: fixture('model.weft'), alignments: BAMS.slice(1, 2) });
    expect(fieldOf(request.out, 'GP')).toEqual(expected.map((row) => row.slice(1)));
    const { options } = savedModelInfo(fixture('model.weft'));
    await impute({ ...request, extracted: fixture('reads.extracted'), options });
    expect(fieldOf(request.out, 'GP')).toEqual(expected);
  });
});

test("a command's work folder of version 1 gives its tables again, from its pieces, its passes and its genotypes", async () => {
  const [stored, own] = [repoPath('test-data/engine/v1-command'), newFolder()];
  cpSync(stored, own(), { recursive: true });
  await relocateWork(own('work'), [
    [PLACES.folder, own('/')],
    [PLACES.checkout, repoPath('/')],
  ]);
  const job = own(
    'work',
    readdirSync(own('work')).find((name) => name.startsWith('run-')),
    'job.weft',
  );
  await relocateFile(job, [], { changes: { pluginKey: digestPlugin(pathToFileURL(ANALYSES).href) } });
  const { windows, passes } = await outlineJob(job);
  const [all, one] = [[...windows.keys()], { threads: 1 }];
  const stages = [
    ...passes.flatMap((pass, i) => [
      {
        files: pass.windows.map(({ file }) => file),
        run: () => runWindows(job, all, { ...one, pass: i + 1 }),
      },
      { files: [pass.result], run: () => mergeJob(job, i + 1, one) },
    ]),
    { files: windows.map(({ file }) => file), run: () => runWindows(job, all, one) },
    { files: [own('moments.tsv'), own('pairs.tsv')], run: () => joinJob(job, one) },
  ];
  for (const from of [5, 3, 0]) {
    for (const { files } of stages.slice(from)) for (const file of files) rmSync(file);
    for (const { run } of stages.slice(from)) await run();
    for (const name of ['moments.tsv', 'pairs.tsv'])
      expect(rowsOf(own(name))).toEqual(rowsOf(`${stored}/${name}`));
  }
});
