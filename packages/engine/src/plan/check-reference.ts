import { countOf, type Warn } from '@weft/core';
import { Fasta } from '@weft/formats/fasta';
import { matchContigs, type SiteList } from '@weft/formats/sites';

const BASES_AT_ONCE = 2 ** 18;

/** Warns of the sites whose REF is not what the FASTA has. It gives the lengths of the list's contigs. */
export function checkReference(path: string, list: SiteList, warn: Warn): Map<string, number> {
  const fasta = new Fasta(path);
  try {
    const matches = matchContigs(
      list.contigs.map(({ contig }) => contig),
      fasta.contigs.map(({ name }) => name),
      { wantedIn: list.path, availableIn: path, warn },
    );
    const found = { checked: 0, wrong: 0, swapped: 0, first: '' };
    for (const sites of list.contigs) {
      const name = matches.get(sites.contig);
      if (name === undefined) continue;
      let [from, text] = [0, ''];
      sites.positions.forEach((position, site) => {
        const ref = sites.allele(site, 0);
        const at = Math.max(0, position - 1);
        if (at + ref.length > from + text.length) {
          from = at;
          text = Buffer.from(fasta.read(name, at, at + Math.max(BASES_AT_ONCE, ref.length))).toString(
            'latin1',
          );
        }
        const bases = text.slice(at - from, at - from + ref.length);
        // A masked or ambiguous base contradicts nothing.
        if (/[^ACGT]/.test(bases + ref)) return;
        found.checked++;
        if (bases === ref) return;
        found.wrong++;
        found.swapped += Number(bases === sites.allele(site, 1));
        found.first ||= `${sites.contig}:${position}, with REF ${ref} where the FASTA has ${bases || 'ended'}`;
      });
    }
    if (found.wrong > 0) {
      warn(
        `REF in ${list.path} disagrees with ${path} at ${countOf(found.wrong)} of ${countOf(found.checked)} sites ` +
          `(at ${countOf(found.swapped)} of them, ALT is the FASTA's base). The first is ${found.first}. ` +
          'The alleles are used as given; check that both are of one assembly.',
      );
    }
    return new Map([...matches].map(([ours, theirs]) => [ours, fasta.lengthOf(theirs) ?? 0]));
  } finally {
    fasta.close();
  }
}
