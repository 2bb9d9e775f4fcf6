import { counted, countOf, sum, type CellSummary } from '@weft/core';
import type { Cells } from '@weft/formats/genotypes';
import {
  CALL,
  CALL_AND_DEPTH,
  CALL_AND_QUALITY,
  DEPTHS,
  DOSAGE,
  isCall,
  LIKELIHOODS,
  PROBABILITIES,
  UNSUPPORTED,
} from './cell-kinds.ts';
import type { ComparedField, Contradiction } from './contradictions.ts';
import type { Survey } from './learn/survey.ts';
import type { CallOptions } from './options.ts';

/** What was seen in one pass over a file's cells. */
export interface Seen {
  readonly path: string;
  readonly options: CallOptions;
  readonly survey: Survey;
  readonly cells: Cells;
  /** The number of cells of each kind. */
  readonly kinds: Float64Array;
  /** The calls of more than two alleles. */
  polyploidCalls: number;
  readonly contradictions: Readonly<Record<ComparedField, Contradiction>>;
}

/** Callers and reads disagree now and then, as where the caller knew the reads' qualities. */
const MANY_CONFLICTS = 0.02;
/** A kind of cell that gives this share of the evidence decides how far the whole can be checked. */
const MUCH = 0.5;

const percent = (share: number) => `${Number((100 * share).toPrecision(2))}%`;

export const evidenceCount = ({ kinds }: Seen) => sum(kinds.subarray(DEPTHS));
const callCount = ({ kinds }: Seen) => sum(kinds.filter((_, kind) => isCall(kind)));

export function summariseCells(seen: Seen): CellSummary {
  const { kinds, cells, survey, options } = seen;
  const spelt = (name: string, ...fields: Cells['fields']) => {
    const others = fields.flatMap((field) => [...(cells.spellings.get(field) ?? [])]);
    return others.length > 0 ? `${name} (as ${others.join(', ')})` : name;
  };
  const names = new Map([
    [DEPTHS, spelt('AD', 'AD')],
    [LIKELIHOODS, spelt(options.field ?? 'PL or GL', 'PL', 'GL')],
    [PROBABILITIES, spelt('GP', 'GP')],
    [DOSAGE, spelt('DS', 'DS')],
    [CALL_AND_DEPTH, spelt('GT with DP', 'DP')],
    [CALL_AND_QUALITY, spelt('GT with GQ', 'GQ')],
    [CALL, 'GT alone'],
  ]);
  const { errors } = survey;
  const doubt = doubtOf(seen);
  return {
    fields: Object.fromEntries(
      [...names].flatMap(([kind, name]) => (kinds[kind] > 0 ? [[name, kinds[kind]]] : [])),
    ),
    callsWithoutData: kinds[UNSUPPORTED],
    ...(errors && {
      calls: {
        share: callCount(seen) / evidenceCount(seen),
        isChecked: errors.standing === 'checked',
        homozygoteError: errors.falseHeterozygote + errors.opposite,
        lostHeterozygotes: sum(errors.losses) / errors.losses.length,
      },
    }),
    ...(doubt && { doubt }),
  };
}

/** Whether the user gave an error rate that is less than half of what the calls show. */
function isUnderstated({ options: { genotypeError = Infinity }, survey: { errors } }: Seen): boolean {
  if (!errors) return false;
  return (
    Math.max(errors.falseHeterozygote + errors.opposite, sum(errors.losses) / errors.losses.length) >
    2 * genotypeError
  );
}

function doubtOf(seen: Seen): string | undefined {
  const { kinds, survey, options, polyploidCalls } = seen;
  const much = MUCH * evidenceCount(seen);
  if (options.asDiploid && polyploidCalls > 0)
    return 'samples of more than two copies were reduced to diploids';
  if (kinds[DOSAGE] + (survey.prior === 'unknown' ? kinds[PROBABILITIES] : 0) > much)
    return 'the GP or DS of the input may come from an imputation, and would then agree with any other';
  if (survey.keepsUnsupported) return 'the input has calls without reads, which may come from an imputation';
  if (survey.errors?.standing === 'unexplained' && callCount(seen) > much)
    return 'the calls of the input are too noisy to check each other';
  if (isUnderstated(seen) && callCount(seen) > much)
    return 'the calls of the input are wrong more often than --genotype-error says';
  return undefined;
}

/** All that the user should hear of the cells, but for `lossWarning`. */
export function cellWarnings(seen: Seen): string[] {
  const { path, options, cells, kinds, survey, polyploidCalls } = seen;
  const polyploids = `${path} has ${counted(polyploidCalls, 'call')} of more than two alleles.`;
  return [
    kinds[UNSUPPORTED] > 0 &&
      `${path} has ${counted(kinds[UNSUPPORTED], 'call')} without data: no read, or flat likelihoods. ` +
        'They are taken as missing; other programs may take them for genotypes.',
    survey.keepsUnsupported &&
      `${path} has calls whose cells show no reads. As they are not all 0/0, they are used. If another program imputed them, give weft that program's input.`,
    polyploidCalls > 0 &&
      (options.asDiploid
        ? `${polyploids} Their samples are reduced to diploids: any mixture of REF and ALT becomes 0/1.`
        : `${polyploids} weft models haploids and diploids, and does not use those cells.`),
    cells.misfit &&
      `${path} has AD, PL, GL, GP or DS fields whose length does not fit the record's alleles. Those cells give their next best field.`,
    survey.ignoresQualities &&
      `The GQ of ${path} says that many calls are wrong, but the calls agree with their neighbours, so GQ is not used. An array's GQ is often such a score.`,
    ...(['AD', 'PL'] as const).flatMap((field) => contradictionWarnings(seen, field)),
    errorWarning(seen),
  ].filter((warning) => typeof warning === 'string');
}

function contradictionWarnings({ path, options, contradictions, kinds }: Seen, compared: ComparedField) {
  if (kinds[compared === 'AD' ? DEPTHS : LIKELIHOODS] === 0) return [];
  const { reversedSites, firstReversed, cells, conflicts, firstConflict } = contradictions[compared];
  const field = compared === 'AD' ? 'AD' : (options.field ?? 'PL');
  const followsCalls = !options.field || options.keepsCalls;
  return [
    reversedSites > 0 &&
      `At ${counted(reversedSites, 'site')} of ${path}, the first at ${firstReversed}, most homozygous calls contradict their ${field}, ` +
        'as when a program has exchanged REF and ALT in only one of them. ' +
        (followsCalls
          ? `${field} is read there in the order of GT. Give --field ${field} to take it as it stands, or --field GT to use the calls alone.`
          : `${field} is taken as it stands. Leave out --field to read it in the order of GT.`),
    conflicts > MANY_CONFLICTS * cells &&
      `In ${countOf(conflicts)} of ${counted(cells, 'cell')} of ${path}, the first at ${firstConflict}, ${field} contradicts GT. ` +
        `${field} is used; give --field GT if the calls are the better.`,
  ];
}

const REMEDY = 'If you have the reads or their depths (AD), they give more; --genotype-error overrules this.';

/** What was learnt of the calls, if they are weighed by it. */
const usedErrors = ({ options, survey }: Seen) =>
  options.genotypeError === undefined ? survey.errors : undefined;

function errorWarning(seen: Seen): string | undefined {
  if (isUnderstated(seen))
    return `By their neighbours' account, the calls of ${seen.path} are wrong more often than --genotype-error says. Leave that out, and their errors are learnt.`;
  const errors = usedErrors(seen);
  const rate = errors ? errors.falseHeterozygote + errors.opposite : 0;
  if (rate === 0 || errors?.losses.some((loss) => loss > 0)) return undefined;
  return `About ${percent(rate)} of the homozygotes of ${seen.path} are miscalled, by their neighbours' account, and the calls are weighed so. ${REMEDY}`;
}

export function lossWarning(seen: Seen): string | undefined {
  const errors = usedErrors(seen);
  const affected = errors?.losses.filter((loss) => loss > 0);
  if (!errors || !affected?.length) return undefined;
  const whose = affected.length < errors.losses.length ? ` of ${counted(affected.length, 'sample')}` : '';
  const lost = percent(sum(affected) / affected.length);
  return errors.standing === 'unchecked'
    ? `The calls of ${seen.path} seem to have lost ${lost} of their heterozygotes, as calls from few reads do, and are weighed so. But there is too little linkage to be sure that the samples are not just inbred. ${REMEDY}`
    : `The calls${whose} in ${seen.path} have lost about ${lost} of their heterozygotes, as calls from few reads do, and are weighed so. ${REMEDY}`;
}
