import { WeftError } from '@weft/core';
import { parseDocument } from 'yaml';
import { decodeText } from '../text/encoding.ts';
import { lineError, quote } from '../text/errors.ts';
import { lineBlocks } from '../text/lines.ts';

const MOST_BYTES = 2 ** 20;

/** Reads YAML, of which JSON is a part. Every value stays text, so that a code `N` is not false and a chromosome `01` is not 1. */
export async function readDocument(path: string): Promise<Map<unknown, unknown>> {
  let text = '';
  for await (const block of lineBlocks(path)) {
    text += decodeText(block, 0, block.length);
    if (text.length > MOST_BYTES)
      throw new WeftError(
        `${path} is over 1 MiB, which is the limit for a control file. Check that it is the right file.`,
      );
  }
  const document = parseDocument(text, { schema: 'failsafe', logLevel: 'silent' });
  const [error] = document.errors;
  if (error) {
    const cause = error.message.split(/ at line |\n/)[0];
    throw lineError(
      path,
      error.linePos?.[0].line ?? 1,
      `this is not sound YAML or JSON (${quote(cause)}). Correct it.`,
    );
  }
  try {
    const content: unknown = document.toJS({ mapAsMap: true });
    if (content instanceof Map) return content as Map<unknown, unknown>;
  } catch {
    // An alias that leads nowhere, or to millions of copies.
  }
  throw new WeftError(`${path} is not an R/qtl2 control file. Give keys such as crosstype, geno and gmap.`);
}
