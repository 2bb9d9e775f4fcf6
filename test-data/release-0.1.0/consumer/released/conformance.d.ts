import { Plugin } from './plugin-kit.js';

interface ConformanceSetup {
    readonly options?: Readonly<Record<string, unknown>>;
    readonly panels?: number;
    readonly pedigree?: boolean;
    readonly map?: boolean;
}

interface ConformanceCheck {
    readonly name: string;
    readonly run: () => Promise<void>;
}
declare function conformanceChecks(plugin: Plugin, setups?: Readonly<Record<string, ConformanceSetup>>): ConformanceCheck[];

export { conformanceChecks };
export type { ConformanceCheck, ConformanceSetup };
