import { execFileSync } from 'node:child_process';

const INTRODUCTION = `# Commands

This is what \`--help-all\` shows of every command. \`npm run generate\` writes the page from the program itself.

Results go to files or to standard output. Warnings, progress and the closing lines go to standard error, with a bar only
on a terminal; a log gets at most a line a minute. An existing output is replaced once the new one is whole.

| Exit code | Meaning |
|---|---|
| 0 | The output is whole. A report, a summary or a score that failed after that is a warning. |
| 1 | The run failed. The error names the file and the cause, and \`--debug\` adds the stack trace. |
| 2 | The call is wrong: an unknown flag, a bad value, a required flag left out. |
| 130, 143 | Stopped by SIGINT or SIGTERM. Finished work is kept, and the same command goes on from it. |`;

function weft(...args: string[]): string {
  const env = { ...process.env, WEFT_CONFIG: '' };
  return execFileSync(process.execPath, ['dist/weft.js', ...args], { encoding: 'utf8', env });
}

const namesIn = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map(([, name]) => name);

/** The flags of one group of the help, each with the lines that continue it. */
const flagsIn = (group: string) => group.split(/\n(?= {2}-)/).slice(1);

const wordsOf = (text: string) => text.replace(/\s+/g, ' ').trim();

/** A help page without the flags in `known`, and without the groups that this leaves empty. */
function helpOf(args: readonly string[], known: ReadonlySet<string>) {
  const groups = weft(...args, '--help-all')
    .trimEnd()
    .split('\n\n');
  const shortened: string[] = [];
  const parts = groups.flatMap((group) => {
    const [title, flags] = [group.split('\n')[0], flagsIn(group)];
    if (flags.length === 0) return args.length > 1 ? [] : [group];
    if (title === 'General:' && args.length > 0) return [];
    const fresh = flags.filter((flag) => !known.has(wordsOf(flag)));
    if (fresh.length < flags.length) shortened.push(...flags.filter((flag) => !fresh.includes(flag)));
    return fresh.length > 0 ? [[title, ...fresh].join('\n')] : [];
  });
  return { text: `\`\`\`text\n${parts.join('\n\n')}\n\`\`\``, groups, shortened };
}

export function commandsPage(): string {
  const overview = helpOf([], new Set());
  const impute = helpOf(['impute'], new Set());
  const known = new Set(impute.groups.flatMap(flagsIn).map(wordsOf));
  const [modelTable] = weft('models').split('\n\n');

  const models = namesIn(modelTable, /^([a-z][\w-]*) /gm)
    .filter((name) => !impute.text.includes(`With --model ${name}:`))
    .map((name) => `### --model ${name}\n\n${helpOf(['impute', '--model', name], known).text}`);
  const commands = namesIn(overview.text, /^ {2}([a-z][\w-]*) {2,}/gm).flatMap((name) => {
    if (name === 'impute') return [`## weft impute\n\n${impute.text}`, ...models];
    const { text, shortened } = helpOf([name], known);
    const shared = shortened.map((flag) => `\`${/--[\w-]+/.exec(flag)?.[0]}\``).join(', ');
    return [`## weft ${name}\n\n${text}${shared && `\n\nAs in \`weft impute\`: ${shared}.`}`];
  });
  return [INTRODUCTION, `## weft\n\n${overview.text}`, ...commands].join('\n\n');
}
