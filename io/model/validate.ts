/** Checks JSON against a schema, and words the first fault for the user. */
import * as v from "valibot";
import { type KeyPath, refusal } from "../../solver/errors.ts";
import { KNOWN_KEYS } from "../../solver/physics/keys.ts";
import { listNames, suggest } from "../../solver/wording.ts";

type Issue = v.BaseIssue<unknown>;

/** What other programs call our keys, where spelling alone would not find them. */
const SYNONYMS: readonly (readonly [RegExp, string])[] = [
  [/young|modulus|^e$/i, "material_elasticity"],
  [/^nu$/i, "poisson_ratio"],
  [/^(mesh|element)_size$/i, "characteristic_length_max"],
];

/** Among the alternatives of a union, the one that got furthest into the value tells what was meant. */
function deepest(issue: Issue, outer: KeyPath): { issue: Issue; path: KeyPath } {
  const path = [...outer, ...issue.path?.map(({ key }) => key as string | number) ?? []];
  const inner = (issue.issues ?? []).map((other) => deepest(other, path)).filter((other) =>
    other.path.length > path.length
  );
  return inner.find(isUnknownKey) ?? inner[0] ?? { issue, path };
}

function isUnknownKey({ issue }: { issue: Issue }): boolean {
  return KNOWN_KEYS.has(issue);
}

function fault(issue: Issue, key: string): string {
  const { message, input, type, expected } = issue;
  const known = KNOWN_KEYS.get(issue);
  if (known) {
    return `unknown key.${
      suggest(SYNONYMS.find(([pattern]) => pattern.test(key))?.[1] ?? key, known) ||
      ` The keys here are ${listNames(known, 40)}.`
    }`;
  }
  if (input === undefined) return "this is missing. Add it.";
  const given = Array.isArray(input)
    ? "this list"
    : input && typeof input === "object"
    ? "an object"
    : JSON.stringify(input);
  const choices = type === "picklist" ? expected!.replace(/^\(|\)$/g, "").split(" | ") : undefined;
  if (choices) {
    const hint = typeof input === "string"
      ? suggest(input, choices.map((choice) => choice.replaceAll('"', "")))
      : "";
    return `must be one of ${choices.join(", ")}, not ${given}.${hint}`;
  }
  const plain = {
    Object: "an object in { }",
    Array: "a list in [ ]",
    string: "text",
    number: "a number",
    boolean: "true or false",
  };
  const wanted = message && !message.startsWith("Invalid")
    ? message
    : plain[expected as keyof typeof plain] ?? expected;
  return `must be ${wanted}, not ${given}.`;
}

export function validated<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, value);
  if (result.success) return result.output;
  // A misspelt key is also a missing one, and the misspelling says more.
  const found = result.issues.map((issue) => deepest(issue, []));
  const { issue, path } = found.find(isUnknownKey) ?? found[0];
  throw refusal(path, fault(issue, String(path.at(-1))));
}
