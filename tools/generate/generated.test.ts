import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { generate, GENERATED } from './generated.ts';

test.each(Object.keys(GENERATED))('%s is what `npm run generate` makes', async (path) => {
  expect(readFileSync(path, 'utf8')).toBe(await generate(path));
});
