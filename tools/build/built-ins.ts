import { readFileSync } from 'node:fs';

interface Manifest {
  readonly dependencies: Readonly<Record<string, string>>;
  /** `bundle` keeps the name of a released plugin's module, which planned jobs hold. */
  readonly weft?: { readonly bundle?: string };
}

const manifestOf = (folder: string) => JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')) as Manifest;

/** The sources of the built-in plugins, by their names in dist/. They are those that the CLI's package depends on. */
export function builtInPlugins(): Record<string, string> {
  const names = Object.keys(manifestOf('apps/cli').dependencies).flatMap(
    (name) => /^@weft\/plugin-(.+)$/.exec(name)?.[1] ?? [],
  );
  return Object.fromEntries(
    names.map((name) => {
      const folder = `packages/plugins/${name}`;
      return [manifestOf(folder).weft?.bundle ?? `plugin-${name}`, `${folder}/src/index.ts`];
    }),
  );
}
