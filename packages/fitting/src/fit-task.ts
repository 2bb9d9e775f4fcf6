import type { Model, Window } from '@weft/core';
import { createContext, localRunner, type Tasks } from './runner.ts';

/** One start of a model that has no steps. Warnings are collected, as this may be a worker. */
export async function fitOnThisThread(
  model: Model,
  window: Window,
  { start, starts, ...settings }: Tasks['fit']['input'],
): Promise<Tasks['fit']['output']> {
  const warnings: string[] = [];
  const warn = (message: string) => warnings.push(message);
  const context = createContext(model, localRunner(model, window), { ...settings, warn });
  return { parameters: await model.fit(window, { ...context, start, starts }), warnings };
}
