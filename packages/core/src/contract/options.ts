interface OptionBase {
  /** One line for `--help`. */
  readonly summary: string;
  /** A one-letter flag, besides the long one that the option's name gives. */
  readonly short?: string;
  readonly required?: boolean;
}

/** A number, or with `auto` also the word `auto`, which the model's `tune` replaces. */
export interface NumberOption extends OptionBase {
  readonly type: 'number' | 'integer';
  readonly default?: number | 'auto';
  readonly min?: number;
  readonly max?: number;
  readonly auto?: true;
}

/** A switch. One that is on by default gets a `--no-` flag. */
export interface BooleanOption extends OptionBase {
  readonly type: 'boolean';
  readonly default: boolean;
}

/** A word, or with type `file` a path that the engine replaces with the file's text. */
export interface TextOption extends OptionBase {
  readonly type: 'text' | 'file';
  readonly default?: string;
  readonly choices?: readonly string[];
}

/** One option of a plugin. */
export type OptionSpec = NumberOption | BooleanOption | TextOption;

/** Options by camel-case name; `errorRate` becomes the flag `--error-rate`. */
export type OptionSchema = Readonly<Record<string, OptionSpec>>;

/** The type of value that an option takes. */
export type OptionValue<Spec> = Spec extends { type: 'boolean' }
  ? boolean
  : Spec extends { choices: readonly (infer Choice)[] }
    ? Choice
    : Spec extends { type: 'text' | 'file' }
      ? string
      : Spec extends { auto: true }
        ? number | 'auto'
        : number;

/** The values that a schema gives, once checked and with defaults filled in. */
export type OptionsOf<Schema extends OptionSchema> = {
  readonly [Name in keyof Schema]:
    | OptionValue<Schema[Name]>
    | (Schema[Name] extends { default: unknown } | { required: true } ? never : undefined);
};

/** The values of some plugin's options. */
export type Options = Readonly<Record<string, string | number | boolean | undefined>>;
