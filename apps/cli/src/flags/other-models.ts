// What only the command line can say of a run, as it alone knows every model.
import { countOf, flagOf, UsageError } from '@weft/core';
import type { ImputeSettings } from '@weft/library';
import type { ModelOutline } from '@weft/library/catalogue';
import { printWarning } from '../print/lines.ts';
import { peek, type Session } from '../session.ts';

/** Refuses an output that the model cannot give, and names those that can from the same inputs. */
export function checkGiven({ catalogue }: Session, model: ModelOutline, settings: ImputeSettings): void {
  const inputs = { panel: !!settings.panels?.length, pedigree: !!settings.pedigree };
  const takesThem = ({ needs }: ModelOutline) =>
    (['panel', 'pedigree'] as const).every((input) =>
      inputs[input] ? needs[input] : needs[input] !== 'required',
    );
  for (const part of ['haplotypeDosages', 'phase', 'founderDosages'] as const) {
    if (!settings[part] || model.gives?.includes(part)) continue;
    const able = catalogue.models.filter((other) => other.gives?.includes(part));
    const names = (able.some(takesThem) ? able.filter(takesThem) : able).map(({ name }) => `--model ${name}`);
    const remedy = names.length > 0 ? ` ${names.join(' or ')} can.` : '';
    throw new UsageError(`The model '${model.name}' cannot give what ${flagOf(part)} asks for.${remedy}`);
  }
}

/** Tells a run that has panels, and names no model, of one that is made for panels of their size. */
export async function suggestForPanels(
  { args, catalogue }: Session,
  { panels, model, loadModel }: ImputeSettings,
): Promise<void> {
  if (!panels?.length || loadModel || peek(args, '--model').length > 0) return;
  const { countPanelHaplotypes } = await import('@weft/library/tools');
  // The run itself says what is wrong with a panel.
  const haplotypes = await countPanelHaplotypes(panels).catch(() => 0);
  const better = catalogue.models.find(({ suitsPanelsFrom = Infinity }) => haplotypes >= suitsPanelsFrom);
  if (!better || better.name === model) return;
  printWarning(
    `The model is ${model}, and the panel has ${countOf(haplotypes)} haplotypes. --model ${better.name} is made for panels of that size, ` +
      `and is usually faster and more accurate, above all at rare variants. Give --model ${model} to keep this one without the warning.`,
  );
}
