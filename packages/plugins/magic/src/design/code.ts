import { UsageError } from 'weft/plugin-kit';
import { backcrossed, parseBreederNotation, type Cross } from './breeder-notation.ts';
import { parseCrossType } from './cross-types.ts';
import type { Mating } from './scheme.ts';

/** How a population was made. */
export type Design = {
  readonly code: string;
  readonly founderCount: number;
  /** What breeder notation calls the founders. */
  readonly names?: readonly string[];
  /** Whether the design makes sense only with outbred founders. */
  readonly outbred: boolean;
} & (
  | { readonly kind: 'funnel'; readonly matings: readonly Mating[] }
  | { readonly kind: 'cross'; readonly cross: Cross; readonly matings: readonly Mating[] }
  | {
      readonly kind: 'summary';
      readonly inbreeding: number;
      readonly expansion: number;
      /** Whether these are only where a fit starts. */
      readonly estimated?: boolean;
    }
);

const ALIASES = new Map([
  ['f2', '2ril-self1'],
  ['dh', '2ril-dh'],
  ['cp', 'fullsib'],
]);
const MATINGS = { rm: 'random', sib: 'sib', self: 'self' } as const;
const MOST_GENERATIONS = 200;
/** The selfings that `FIXED` stands for. */
const FIXED = 20;
/** Where the fit of a cross type without its generations starts. */
const FIRST_EXPANSION = 6;
const EXAMPLES =
  "2ril-self1, 8ril-sib20, 2ril-rm5-self6, bc1, 2ril-dh, fullsib, 'P1/P2//P3/P4=>6', or R/qtl2's riself8 or do";

const fault = (code: string, cause: string) => new UsageError(`The design '${code}' ${cause}.`);

/** Reads a design code, a cross type of R/qtl or R/qtl2, or breeder notation. `listed` counts `--founders`. */
export function parseDesign(code: string, listed?: number): Design {
  if (code.includes('/')) return parseBreederDesign(code);
  const plain = code.trim().toLowerCase();
  const type = parseCrossType(plain, listed);
  if (!type || 'code' in type) return parseCode(code, type?.code ?? plain);
  if ('refusal' in type) throw fault(code, `cannot be modelled: it ${type.refusal}`);
  return { kind: 'summary', code, ...type, outbred: false, expansion: FIRST_EXPANSION, estimated: true };
}

function parseCode(code: string, plain: string): Design {
  if (plain.startsWith('nfounder')) return parseSummary(code, plain);
  const [first, ...rest] = plain.split('-');
  const [head, ...stages] = [...(ALIASES.get(first) ?? first).split('-'), ...rest];
  const [funnel, backcross] = [/^(\d+)ril$/.exec(head), /^bc(\d+)$/.exec(head)];
  if (!funnel && !backcross && head !== 'fullsib') {
    throw fault(code, `is not known. Give one such as ${EXAMPLES}`);
  }
  const matings = parseStages(code, stages);
  if (funnel) return funnelDesign(code, Number(funnel[1]), matings);
  if (matings.includes('random')) {
    throw fault(code, 'has random mating, which only <n>ril designs can. Give a pedigree, or no design');
  }
  const cross = backcrossed(0, 1, backcross ? generations(code, backcross[1]) : 0);
  return { kind: 'cross', code, founderCount: 2, outbred: head === 'fullsib', cross, matings };
}

function generations(code: string, digits: string): number {
  if (Number(digits) > MOST_GENERATIONS)
    throw fault(code, `has over ${MOST_GENERATIONS} generations in a stage`);
  return Number(digits);
}

function parseStages(code: string, stages: readonly string[]): Mating[] {
  return stages.flatMap((stage, i): Mating[] => {
    if (stage === 'dh' && i === stages.length - 1) return ['double'];
    const match = /^(rm|sib|self)(\d+)$/.exec(stage);
    if (!match) throw fault(code, `has the stage '${stage}'. A stage is rm<g>, sib<g>, self<g> or, last, dh`);
    return Array<Mating>(generations(code, match[2])).fill(MATINGS[match[1] as keyof typeof MATINGS]);
  });
}

function funnelDesign(code: string, founderCount: number, matings: readonly Mating[]): Design {
  if (founderCount < 2) throw fault(code, 'needs at least 2 founders');
  if (!Number.isInteger(Math.log2(founderCount)) && matings[0] !== 'random') {
    throw fault(
      code,
      `cannot pair off ${founderCount} founders, which is not a power of two. ` +
        `Begin with random mating, as in ${founderCount}ril-rm3-self6, or give breeder notation or a pedigree`,
    );
  }
  return { kind: 'funnel', code, founderCount, outbred: false, matings };
}

function parseBreederDesign(code: string): Design {
  const [notation, ending = '0', ...extra] = code.split('=>').map((part) => part.trim());
  const stage = /^dh$/i.test(ending) ? 'dh' : `self${/^fixed$/i.test(ending) ? FIXED : ending}`;
  if (extra.length > 0 || !/^(dh|self\d+)$/.test(stage)) {
    throw fault(code, 'must end in => and a number of selfings, DH or FIXED');
  }
  const { cross, names } = parseBreederNotation(notation);
  const matings = parseStages(code, [stage]);
  // The F1 of inbred parents does not segregate, so these must be full sibs.
  const outbred = matings.length === 0 && [cross].flat().every((parent) => typeof parent === 'number');
  return { kind: 'cross', code, founderCount: names.length, names, outbred, cross, matings };
}

function parseSummary(code: string, plain: string): Design {
  const match = /^nfounder=(\d+)\|\|ibd=([\d.]+)\|\|mapexpansion=([\d.]+)$/.exec(plain.replace(/\s/g, ''));
  const [founderCount, inbreeding, expansion] = [1, 2, 3].map((i) => Number(match?.[i]));
  if (!(founderCount >= 2 && inbreeding <= 1 && expansion > 0)) {
    throw fault(
      code,
      'must read like nfounder=3||ibd=1.0||mapexpansion=5.0, with at least 2 founders, ' +
        'ibd from 0 to 1 and a positive expansion',
    );
  }
  return { kind: 'summary', code, founderCount, outbred: false, inbreeding, expansion };
}
