import {
  WeftError,
  type Analysis,
  type Context,
  type DecodeRequest,
  type Model,
  type Options,
  type Posteriors,
  type Step,
  type Warn,
  type Window,
} from '@weft/core';
import { decodeFits } from './decode.ts';
import { scoreHeldOut, type HeldOutRequest, type HeldOutResult } from './held-out/score.ts';

/** The kinds of work that can run on any thread: what each takes and gives, all plain data. */
export interface Tasks {
  step: { input: { name: string; input: unknown }; output: unknown };
  fit: {
    input: { options: Options; seed: number; start: number; starts: number };
    output: { parameters: unknown; warnings: string[] };
  };
  decode: { input: { fits: readonly unknown[]; request: DecodeRequest<Options> }; output: Posteriors };
  score: { input: HeldOutRequest; output: HeldOutResult };
}

/** Runs one model's or command's tasks on one window, wherever it likes. */
export type Runner = <Kind extends keyof Tasks>(
  kind: Kind,
  input: Tasks[Kind]['input'],
) => Promise<Tasks[Kind]['output']>;

/** Makes a window available to the threads. Fitting calls it for each thinned or shortened window. */
export type OpenRunner = (window: Window) => Runner;

type Handlers = {
  [Kind in keyof Tasks]: (
    input: Tasks[Kind]['input'],
    model: Model,
    window: Window,
  ) => Tasks[Kind]['output'] | Promise<Tasks[Kind]['output']>;
};

const HANDLERS: Handlers = {
  step: ({ name, input }, { steps }, window) => steps?.[name](input as never, window),
  fit: (input, model, window) => fitOnThisThread(model, window, input),
  decode: ({ fits, request }, model, window) => decodeFits(model, fits, window, request),
  score: (request, model, window) => scoreHeldOut(model, window, request),
};

/** Runs tasks on the calling thread. A worker is this behind a message port. A command has only `step`. */
export function localRunner(analysis: Analysis, window: Window): Runner {
  return async (kind, input) => HANDLERS[kind](input, analysis as Model, window);
}

/** What a caller hears while a window is worked on. */
export interface Listeners {
  readonly warn?: Warn;
  readonly progress?: (fraction: number) => void;
}

const ignore = () => undefined;

/** The context that lends `runner` to a model or a command. */
export function createContext(
  analysis: Analysis,
  runner: Runner,
  { options, seed, warn = ignore, progress = ignore }: { options: Options; seed: number } & Listeners,
): Context<Options> {
  const names = new Map<unknown, string>(
    Object.entries(analysis.steps ?? {}).map(([name, step]) => [step, name]),
  );
  async function run<Input, Output>(step: Step<Input, Output>, input: Input): Promise<Output> {
    const name = names.get(step);
    if (name === undefined) {
      throw new WeftError(`${analysis.name} ran '${step.name}', which is not among its declared steps.`);
    }
    return (await runner('step', { name, input })) as Output;
  }
  return { options, seed, warn, progress, run };
}

/** One start of a model that has no steps. Warnings are collected, as this may be a worker. */
async function fitOnThisThread(
  model: Model,
  window: Window,
  { start, starts, ...settings }: Tasks['fit']['input'],
): Promise<Tasks['fit']['output']> {
  const warnings: string[] = [];
  const warn = (message: string) => warnings.push(message);
  const context = createContext(model, localRunner(model, window), { ...settings, warn });
  return { parameters: await model.fit(window, { ...context, start, starts }), warnings };
}
