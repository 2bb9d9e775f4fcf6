import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { simulateCohort, type SimulationOptions } from '@weft/evaluate';
import { simulateAdmixture } from '@weft/testing/admixture/simulate';
import { writeAdmixture } from '@weft/testing/admixture/write';
import { run } from '../bench/measure.ts';
import type { Trial } from './compare.ts';
import {
  arrayCalls,
  bareCalls,
  callsWithDepth,
  depths,
  derive,
  pseudoHaploid,
  type CellMaker,
  type Part,
} from './derive.ts';

type Flags = Trial['flags'];
const example = (path: string) => fileURLToPath(new URL(`../../test-data/${path}`, import.meta.url));

/** Makes the inputs of trials in a folder. */
export class Maker {
  readonly #folder: string;
  readonly #seed: number;
  #made = 0;

  constructor(folder: string, seed: number) {
    [this.#folder, this.#seed] = [folder, seed];
  }

  /** Reads from `weft simulate`. */
  async reads(options: SimulationOptions & { depth: number }, ...flags: Flags): Promise<Trial> {
    const folder = join(this.#folder, String(++this.#made));
    const { bamList, sites, truth, design } = await simulateCohort({
      ...options,
      folder,
      seed: this.#seed + this.#made,
    });
    const cohort = `${design.founders} founders`;
    return {
      cohort,
      input: `reads, ${options.depth}x`,
      truth,
      flags: ['--bams', bamList, '--sites', sites, ...flags],
    };
  }

  /** A genotype file of another trial's cohort. */
  cells(
    { cohort, truth }: Pick<Trial, 'cohort' | 'truth'>,
    maker: CellMaker,
    part: Part,
    ...flags: Flags
  ): Trial {
    const path = derive(
      truth,
      join(this.#folder, `${++this.#made}.vcf`),
      maker,
      part,
      this.#seed + this.#made,
    );
    const input = flags.includes('--fill-missing') ? `${maker.label}, filled` : maker.label;
    return { cohort, input, truth, flags: ['--vcf', path, ...flags] };
  }

  /** People of one population, with a panel of their own and one of another that has drifted so far from it. */
  populations(fst: number) {
    const folder = join(this.#folder, String(++this.#made));
    const settings = {
      seed: this.#seed,
      fst,
      length: 2e6,
      spacing: 1500,
      panel: 100,
      samples: 40,
      share: 0,
      generations: 1,
    };
    writeAdmixture(folder, simulateAdmixture(settings), { seed: this.#seed, typedEvery: 1, depth: 0 });
    const [truth, other, own] = ['truth', 'A', 'B'].map((name) => join(folder, `${name}.vcf.gz`));
    return { truth, other, own };
  }

  /** A cohort of the benchmark's maker. */
  benchmark(shared: string, cohort: string, ...settings: string[]) {
    const folder = join(this.#folder, String(++this.#made));
    run(process.execPath, [
      join(shared, 'bench/make-cohort.mjs'),
      cohort,
      folder,
      `seed=${this.#seed}`,
      ...settings,
    ]);
    const at = (name: string) => join(folder, name);
    return {
      cohort: `\`${cohort}\``,
      truth: at('truth.vcf.gz'),
      at,
      reads: ['--bams', at('bamlist.txt'), '--sites', at('pos.txt')],
    };
  }
}

const model = (name: string) => ['--model', name];
const FOUR = ['-K', 4, '--generations', 1000];

/** Those that need only the checkout, and take a second or two each. */
export async function* quickTrials(make: Maker): AsyncGenerator<Trial> {
  const stock = await make.reads({ samples: 50, sites: 300, depth: 0.7, generations: 1000 }, ...FOUR);
  const part = { samples: 50 };
  yield stock;
  yield make.cells(stock, depths(0.6), part, ...model('single-site'));
  yield make.cells(stock, depths(1), part, '-K', 2, '--generations', 1000);
  yield make.cells(stock, callsWithDepth(1.2), part, ...FOUR);
  yield make.cells(stock, bareCalls(1.2), part, ...FOUR);
  yield make.cells(stock, pseudoHaploid(1), part, ...FOUR);
  yield make.cells(stock, depths(1), part, ...FOUR, '--fill-missing');
  yield make.cells(stock, depths(1), { samples: 4 }, ...FOUR);
  const cross = ['--design', '4ril-self4', '--founders', 'Ash=Ash_a+Ash_b,Birch,Cedar,Dune=NA'];
  yield {
    cohort: 'example cross',
    input: 'depths',
    truth: example('cross/truth.vcf.gz'),
    flags: ['--vcf', example('cross/gbs.vcf.gz'), ...model('magic'), ...cross],
  };
}

async function* stockTrials(make: Maker): AsyncGenerator<Trial> {
  const sized = [
    [4, 1],
    [12, 4],
    [25, 1],
    [30, 10],
    [100, 0.1],
    [100, 0.3],
    [500, 0.1],
  ];
  for (const [samples, depth] of sized) yield await make.reads({ samples, depth, sites: 1500, founders: 6 });
  const stock = await make.reads({ samples: 200, depth: 0.5, sites: 1000, founders: 16, generations: 500 });
  yield stock;
  yield make.cells(
    stock,
    arrayCalls(0.05, 0.1),
    { samples: 100, sites: 400 },
    '-K',
    16,
    '--generations',
    500,
  );
  yield make.cells(stock, bareCalls(0.4), { samples: 200 }, '-K', 16, '--generations', 500);
  yield make.cells(stock, bareCalls(2), { samples: 60 }, ...model('single-site'));
  yield make.cells(stock, depths(1), { samples: 80 }, ...model('hfhmm'));
}

function* humanTrials(make: Maker, shared: string): Generator<Trial> {
  const human = make.benchmark(shared, 'human', 'reference=300', 'samples=150', 'length=3e5', 'start=1.7e6');
  const panel = [...model('hfhmm'), '--panel', human.at('panel.vcf.gz')];
  const twelve = ['-K', 12, '--generations', 2000];
  for (const flags of [[], panel, model('single-site')])
    yield { ...human, input: 'reads, 1x', flags: [...human.reads, ...flags] };
  for (const [samples, depth] of [
    [20, 2],
    [60, 0.5],
    [150, 0.2],
    [40, 6],
  ])
    yield make.cells(human, depths(depth), { samples });
  yield make.cells(human, depths(0.1), { samples: 30 }, ...panel);
  yield make.cells(human, arrayCalls(0.002, 0.01), { samples: 60, every: 12 }, ...panel);
  yield make.cells(human, pseudoHaploid(0.5), { samples: 40 }, ...panel);
  yield make.cells(human, bareCalls(3), { samples: 80 }, ...twelve);
  yield make.cells(human, callsWithDepth(2), { samples: 80 }, ...twelve, '--fill-missing');

  const trios = make.benchmark(shared, 'trios');
  const pedigree = [...model('trio'), '--pedigree', trios.at('trios.fam')];
  yield make.cells(trios, depths(1), { samples: 150 }, ...pedigree);
  yield make.cells(trios, depths(3), { samples: 60, sites: 400 }, ...pedigree);
}

function* crossTrials(make: Maker, shared: string): Generator<Trial> {
  const designs = {
    f2: ['2ril-self1', 2],
    airil: ['2ril-rm5-self6', 2],
    magic: ['8ril-self6', 8],
    cp: ['fullsib', 2],
  } as const;
  for (const [name, [design, count]] of Object.entries(designs)) {
    const cross = make.benchmark(shared, name);
    const founders = (nameOf: (i: number) => string) => [
      ...model('magic'),
      '--design',
      design,
      '--founders',
      Array.from({ length: count }, (_, i) => nameOf(i)).join(),
    ];
    yield {
      ...cross,
      input: 'depths',
      flags: ['--vcf', cross.at('ad.vcf.gz'), ...founders((i) => `P${i + 1}`)],
    };
    yield make.cells(cross, bareCalls(0.5), { samples: 60, every: 8 }, ...founders(() => 'NA'));
  }
}

function* givenTrials(shared: string): Generator<Trial> {
  const real = (name: string) => join(shared, 'data/1000g-ceu-reads', name);
  for (const flags of [['-K', 4, '--generations', 2000], []]) {
    const input = `reads, 1x${flags.length > 0 ? ', K = 4' : ''}`;
    yield {
      cohort: '`1000g-ceu-reads`',
      input,
      truth: real('truth.vcf.gz'),
      flags: ['--bams', real('bamlist.txt'), '--sites', real('pos.txt'), ...flags],
    };
  }
  const cases: [string, ...Flags][] = [
    ...['gt-dp', 'rd-ad', 'gt-gp', 'pseudo-haploid'].map((name): [string] => [
      `shallow-calls/${name}.vcf.gz`,
    ]),
    ['zero-depth-homref/no-pl.vcf.gz'],
    ['repeated-position/in.vcf.gz'],
    ['fill-missing-estimate/flat-pl.vcf.gz', '--fill-missing'],
    ['single-site-estimate-low/input.vcf', ...model('single-site')],
    [
      'ad-contradicts-gt/input.vcf',
      ...model('magic'),
      '--design',
      'f2',
      '--founders',
      'P1,P2',
      '--fill-missing',
    ],
  ];
  for (const [name, ...flags] of cases) {
    const path = join(shared, 'cases/files', name);
    const truth = ['truth.vcf.gz', 'truth.vcf'].map((file) => join(path, '..', file)).find(existsSync) ?? '';
    yield {
      cohort: 'awkward file',
      input: name.replace(/(\/in(put)?)?\.vcf.*/, ''),
      truth,
      flags: ['--vcf', path, ...flags],
    };
  }
}

/** The whole battery. */
const copying = (panel: string) => [...model('li-stephens'), '--panel', panel];

/** With the right panel, and with one of another population. They need only the checkout. */
export function* populationTrials(make: Maker, fst: number): Generator<Trial> {
  const { truth, own, other } = make.populations(fst);
  const [home, away] = ['own panel', `panel at F<sub>ST</sub> ${fst}`].map((cohort) => ({ cohort, truth }));
  yield make.cells(home, depths(0.5), { samples: 40 }, ...copying(own));
  yield make.cells(away, depths(0.5), { samples: 40 }, ...copying(other));
  yield make.cells(away, arrayCalls(0.002, 0.01), { samples: 40, every: 3 }, ...copying(other));
}

function* copyingTrials(make: Maker, shared: string): Generator<Trial> {
  const human = make.benchmark(shared, 'human', 'reference=300', 'samples=100', 'length=4e5', 'start=2e6');
  const panel = copying(human.at('panel.vcf.gz'));
  yield { ...human, input: 'reads, 1x', flags: [...human.reads, ...panel] };
  yield make.cells(human, depths(0.2), { samples: 100 }, ...panel);
  yield make.cells(human, arrayCalls(0.002, 0.01), { samples: 100, every: 12 }, ...panel);
  for (const fst of [0.03, 0.15]) yield* populationTrials(make, fst);
}

export async function* allTrials(make: Maker, shared: string): AsyncGenerator<Trial> {
  yield* quickTrials(make);
  yield* stockTrials(make);
  yield* humanTrials(make, shared);
  yield* crossTrials(make, shared);
  yield* givenTrials(shared);
  yield* copyingTrials(make, shared);
}
