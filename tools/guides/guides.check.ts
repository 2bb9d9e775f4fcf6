import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { findGuides, followGuide } from './guides.ts';

const scratch = scratchFolder();
const guides = findGuides().filter(({ isQuick }) => !isQuick);

test.each(guides)('every command of $page runs', ({ blocks }) => {
  expect(() => followGuide(blocks, scratch)).not.toThrow();
});
