import { readFileSync } from 'node:fs';

/** The bundle lies one folder below the published package.json. */
const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8');

/** The version of weft. */
export const VERSION = (JSON.parse(manifest) as { version: string }).version;
