import { spawnSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import { repoPath } from '@weft/testing/paths';
import { WEFT } from '@weft/testing/weft';

/** A block marked `sh`, or one marked `file=NAME`, which the reader is told to save under that name. */
interface Block {
  readonly file?: string;
  readonly text: string;
}

export interface Guide {
  readonly page: string;
  readonly blocks: readonly Block[];
  /** Whether `npm test` follows it. The others are checks, as they take long or need outside programs. */
  readonly isQuick: boolean;
}

/** Getting and building weft: the install check and CI run these, and a test cannot run itself. */
const SETUP = /^(npm |npx (?!asc )|git clone |cd weft$|\.ci\/run).*\n/gm;
const QUICK_PAGES = ['README.md', 'docs/library.md', 'docs/plugins.md'];

export function blocksOf(markdown: string): Block[] {
  return [...markdown.matchAll(/^( *)```(\w*)(?: file=(\S+))?\n([^]*?)^\1```$/gm)].flatMap((match) => {
    const [, indent, language, file, body] = match;
    const text = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    if (file) return [{ file, text }];
    const commands = ['sh', 'bash', 'shell'].includes(language) ? text.replace(SETUP, '') : '';
    return commands.trim() ? [{ text: commands }] : [];
  });
}

/** The README and the pages of docs/ that have something to run. */
export function findGuides(): Guide[] {
  const pages = readdirSync(repoPath('docs')).filter((name) => name.endsWith('.md'));
  return ['README.md', ...pages.map((name) => `docs/${name}`)].flatMap((page) => {
    const blocks = blocksOf(readFileSync(repoPath(page), 'utf8'));
    return blocks.length > 0 ? [{ page, blocks, isQuick: QUICK_PAGES.includes(page) }] : [];
  });
}

/** Runs a page's blocks in one shell, in a folder like a checkout in which weft is installed. */
export function followGuide(blocks: readonly Block[], scratch: string): void {
  const folder = mkdtempSync(join(scratch, 'guide-'));
  for (const name of ['test-data', 'examples'])
    cpSync(repoPath(name), join(folder, name), { recursive: true });
  const bin = join(folder, 'node_modules/.bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(repoPath(), join(folder, 'node_modules/weft'));
  symlinkSync(WEFT, join(bin, 'weft'));
  symlinkSync(repoPath('node_modules/assemblyscript/bin/asc.js'), join(bin, 'asc'));

  const script = blocks.map(({ file, text }, index) => {
    if (!file) return text;
    writeFileSync(join(folder, `.block${index}`), text);
    return `cp '${folder}/.block${index}' '${file}'\n`;
  });
  const env = { ...process.env, PATH: `${bin}${delimiter}${process.env.PATH}` };
  const { status, stdout, stderr } = spawnSync('bash', ['-exc', script.join('')], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  if (status !== 0)
    throw new Error(`A command ended with ${status}:\n${stderr.slice(-3000)}\n${stdout.slice(-1000)}`);
}
