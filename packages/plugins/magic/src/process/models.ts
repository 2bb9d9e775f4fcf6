// The paper's three ways to couple an offspring's two chromosomes.
import {
  exchangeable,
  junctionsOf,
  mapExpansion,
  originKey,
  plausibleJunctions,
  type ExplicitProcess,
  type Origin,
  type Process,
} from './process.ts';

export type ProcessModel = 'dependent' | 'independent' | 'joint';

/** Above this, heterozygous stretches are too rare to be worth their states. */
const FULLY_INBRED = 0.999;
const TOLERANCE = 1e-9;

/** The model that the user chose, or else the simplest that loses nothing of a process that is known. */
export function modelOf(
  { process, estimated }: { readonly process: Process; readonly estimated?: boolean },
  choice: ProcessModel | 'auto',
): ProcessModel {
  if (choice !== 'auto') return choice;
  if (estimated) return 'joint';
  const own = junctionsOf(process);
  if (own.inbreeding > FULLY_INBRED) return 'dependent';
  const unlinked = junctionsOf(underModel(process, 'independent'));
  const same = own.shared < TOLERANCE && Math.abs(own.inbreeding - unlinked.inbreeding) < TOLERANCE;
  return same ? 'independent' : 'joint';
}

/** What a model keeps of `process`. */
export function underModel(process: Process, model: ProcessModel): Process {
  if (model === 'joint') return process;
  if (process.kind === 'explicit') {
    return model === 'dependent' ? doubled(process, [0, 1]) : independent(process);
  }
  const { haplotypes } = process;
  const inbreeding = model === 'dependent' ? 1 : 1 / haplotypes.length;
  return exchangeable(haplotypes, plausibleJunctions(haplotypes.length, inbreeding, mapExpansion(process)));
}

/** The process of a haploid, such as a male's X: the maternal chromosome alone. */
export function maternalOnly(process: Process): Process {
  return process.kind === 'explicit' ? doubled(process, [0]) : underModel(process, 'dependent');
}

/** One chromosome, the mean of `sides`, standing for both. */
function doubled(process: ExplicitProcess, sides: readonly number[]): ExplicitProcess {
  const states = new Map<number, { origin: Origin; probability: number }>();
  const junctions = new Map<number, { from: Origin; to: Origin; density: number }>();
  for (const side of sides) {
    const twice = (origin: Origin): Origin => [origin[side], origin[side]];
    for (const { origin, probability } of process.states) {
      const before = states.get(origin[side])?.probability ?? 0;
      states.set(origin[side], { origin: twice(origin), probability: before + probability / sides.length });
    }
    for (const { from, to, density } of process.junctions) {
      if (from[side] === to[side]) continue;
      const key = originKey([from[side], to[side]]);
      const before = junctions.get(key)?.density ?? 0;
      junctions.set(key, { from: twice(from), to: twice(to), density: before + density / sides.length });
    }
  }
  return { kind: 'explicit', states: [...states.values()], junctions: [...junctions.values()] };
}

function independent(process: ExplicitProcess): ExplicitProcess {
  const [maternal, paternal] = [doubled(process, [0]), doubled(process, [1])];
  const changes = (moving: ExplicitProcess, still: ExplicitProcess, pair: (m: number, s: number) => Origin) =>
    moving.junctions.flatMap(({ from, to, density }) =>
      still.states.map(({ origin: [haplotype], probability }) => ({
        from: pair(from[0], haplotype),
        to: pair(to[0], haplotype),
        density: density * probability,
      })),
    );
  return {
    kind: 'explicit',
    states: maternal.states.flatMap((mother) =>
      paternal.states.map((father) => ({
        origin: [mother.origin[0], father.origin[0]] as const,
        probability: mother.probability * father.probability,
      })),
    ),
    junctions: [
      ...changes(maternal, paternal, (moving, still) => [moving, still]),
      ...changes(paternal, maternal, (moving, still) => [still, moving]),
    ],
  };
}
