import { countOf } from '@weft/formats/text';

/** The first few names, and how many more there are. */
export function listSome(names: readonly string[], most = 5): string {
  const more = names.length > most ? ` and ${countOf(names.length - most)} more` : '';
  return names.slice(0, most).join(', ') + more;
}

/** An amount of memory as `--memory` takes it, rounded up. */
export function sizeOf(bytes: number): string {
  const megabytes = Math.ceil(bytes / 2 ** 20);
  return megabytes < 10_000 ? `${megabytes}M` : `${Math.ceil(megabytes / 1024)}G`;
}
