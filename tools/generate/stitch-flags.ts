import { readFileSync } from 'node:fs';
import { STITCH_FLAGS, type StitchFlag } from '../../apps/cli/src/stitch/flags.ts';

const MARK = '<!-- `npm run generate` writes all below from apps/cli/src/stitch/flags.ts. -->';

const SECTIONS: Readonly<Record<StitchFlag['fate'], string>> = {
  honoured: '### Honoured\n\n| STITCH | In `weft impute` |',
  unnecessary: '### Accepted, with a note that they are not needed\n\n| STITCH | Why |',
  refused: '### Refused, unless FALSE or NA\n\n| STITCH | Instead |',
};

/** The page for STITCH's users, with its tables of flags made anew. */
export function withStitchFlags(path: string): string {
  const [prose] = readFileSync(path, 'utf8').split(MARK);
  const tables = Object.entries(SECTIONS).map(([fate, head]) => {
    const rows = Object.entries(STITCH_FLAGS)
      .filter(([, flag]) => flag.fate === fate)
      .map(([name, { note }]) => `| \`${name}\` | ${note.replace(/(?<!\w)--?[A-Za-z][\w-]*/g, '`$&`')} |`);
    return [head, '|---|---|', ...rows].join('\n');
  });
  return [prose + MARK, ...tables].join('\n\n');
}
