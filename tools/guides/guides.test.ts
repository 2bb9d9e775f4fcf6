import { scratchFolder } from '@weft/testing/paths';
import { expect, test } from 'vitest';
import { blocksOf, findGuides, followGuide } from './guides.ts';

const scratch = scratchFolder();
const guides = findGuides().filter(({ isQuick }) => isQuick);

test.each(guides)('every command of $page runs', ({ blocks }) => {
  expect(() => followGuide(blocks, scratch)).not.toThrow();
});

test('a guide with a command that fails is caught, wherever the command stands', () => {
  const page = [
    '```sh',
    'npm ci',
    'weft --version',
    '```',
    '```text',
    'weft FILE',
    '```',
    '```sh',
    'weft imput',
    'true',
    '```',
  ];
  const blocks = blocksOf(page.join('\n'));
  expect(blocks).toEqual([{ text: 'weft --version\n' }, { text: 'weft imput\ntrue\n' }]);
  expect(() => followGuide(blocks, scratch)).toThrow("Unknown command 'imput'");
});
