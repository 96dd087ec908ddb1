/** The command line's options, checked. */
import { parseArgs } from "node:util";
import { InputError } from "../solver/errors.ts";
import { suggest } from "../solver/wording.ts";

/** For each long name: whether it takes a value, and any letter that stands for it. */
export type OptionTable = Readonly<
  Record<string, { readonly type: "string" | "boolean"; readonly short?: string }>
>;

export const FLAG = { type: "boolean" } as const;
export const VALUE = { type: "string" } as const;

export class Arguments {
  readonly positionals: string[] = [];
  readonly #given = new Map<string, string[]>();

  constructor(args: readonly string[], options: OptionTable, command = "lodestone") {
    for (const token of parseArgs({ args: [...args], options, strict: false, tokens: true }).tokens) {
      if (token.kind === "positional") this.positionals.push(token.value);
      if (token.kind !== "option") continue;
      const { name, rawName, value, inlineValue } = token;
      if (!Object.hasOwn(options, name)) {
        const hint = name.length > 1
          ? suggest(rawName, Object.keys(options).map((known) => `--${known}`))
          : "";
        throw new InputError(`${rawName}: there is no such option.${hint} See "${command} --help".`);
      }
      const takesValue = options[name].type === "string";
      if (takesValue && (!value || !inlineValue && value.startsWith("--"))) {
        throw new InputError(`${rawName}: a value must follow it. See "${command} --help".`);
      }
      if (!takesValue && value !== undefined) {
        throw new InputError(`${rawName}: it takes no value. Give it alone.`);
      }
      this.#given.set(name, [...this.all(name), value ?? ""]);
    }
  }

  has(name: string): boolean {
    return this.#given.has(name);
  }

  all(name: string): readonly string[] {
    return this.#given.get(name) ?? [];
  }

  /** The last value, where it is given more than once. */
  text(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  choice<Choice extends string>(
    name: string,
    choices: readonly Choice[],
    text = this.text(name),
  ): Choice | undefined {
    if (text === undefined || choices.includes(text as Choice)) return text as Choice | undefined;
    throw new InputError(
      `--${name}: must be one of ${choices.join(", ")}, not ${JSON.stringify(text)}.${
        text.length > 2 ? suggest(text, choices) : ""
      }`,
    );
  }

  /** Numbers between separators, for which `test` holds; `wanted` says which those are. */
  numbers(
    name: string,
    separator: RegExp,
    test: (values: number[]) => boolean,
    wanted: string,
  ): number[] | undefined {
    const text = this.text(name);
    const values = text?.trim().split(separator).map((part) => part.trim() ? Number(part) : NaN);
    if (!values || values.every(Number.isFinite) && test(values)) return values;
    throw new InputError(`--${name}: must be ${wanted}, not ${JSON.stringify(text)}.`);
  }

  number(name: string, test: (value: number) => boolean, wanted: string): number | undefined {
    return this.numbers(name, /\s+/, (values) => values.length === 1 && test(values[0]), wanted)?.[0];
  }

  /** The halves of each `name=value` that an option was given. */
  assignments(name: string, example: string): [string, string][] {
    return this.all(name).map((text) => {
      const [, left, right] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
      if (left === undefined) {
        throw new InputError(
          `--${name} ${text}: a name, "=" and a value are expected, as in --${name} ${example}.`,
        );
      }
      return [left.trim(), right];
    });
  }
}
