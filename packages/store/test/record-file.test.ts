import { join } from 'node:path';
import { range } from '@weft/core';
import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { EVIDENCE, readRecords, writeRecords } from '../src/index.ts';

const scratch = scratchFolder();

test.each([3, 5000])('each of %i records is found, also once the file has been replaced', async (count) => {
  const stored = { path: join(scratch, `${count}.evidence`) };
  for (const offset of [0, 1000]) {
    const names = range(offset, offset + count).map((i) => `${i}/0`);
    await writeRecords(EVIDENCE, stored, (file) =>
      names.forEach((name) => file.add(name, `${name} ${offset}`)),
    );
    for (let opening = 0; opening < 2; opening++) {
      readRecords(EVIDENCE, stored, (file) => {
        expect(names.map((name) => file.value(name))).toEqual(names.map((name) => `${name} ${offset}`));
        expect(
          [`${offset}/`, `${offset}/00`, `${offset + count}/0`].filter((name) => file.has(name)),
        ).toEqual([]);
      });
    }
  }
});
