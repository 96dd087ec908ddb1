/** The CSS cascade, as far as it decides what is drawn and where. */
import { InputError } from "../../../solver/errors.ts";
import { append } from "../../../solver/geometry/arrangement.ts";
import { counted } from "../../../solver/wording.ts";
import { MAX_STYLE_TRIALS } from "../reader/limits.ts";
import type { Omissions } from "../reader/omissions.ts";
import type { SvgElement } from "./xml.ts";

/** A property's value on an element, before inheritance. */
export type Style = (property: string) => string | undefined;

interface Declaration {
  readonly property: string;
  readonly value: string;
  readonly important: boolean;
}

/** `rect.wide#top[fill]`, and whether the next one to its right must be its direct child. */
interface Compound {
  readonly tests: readonly string[];
  readonly direct: boolean;
}

interface CssRule {
  /** From right to left. */
  readonly selector: readonly Compound[];
  /** Specificity, then order. */
  readonly weight: number;
  readonly declarations: readonly Declaration[];
}

const SIMPLE = /[.#]?[\p{L}\d_-]+|\*|:root|\[[\w:-]+(?:=[^\]]*)?\]/gu;

function parseDeclarations(text: string): Declaration[] {
  return text.split(";").flatMap((entry) => {
    const colon = entry.indexOf(":");
    const [value, flag] = entry.slice(colon + 1).split("!");
    if (colon < 0) return [];
    return {
      property: entry.slice(0, colon).trim().toLowerCase(),
      value: value.trim(),
      important: flag !== undefined,
    };
  });
}

function parseSelector(text: string): Compound[] | undefined {
  const words = text.replaceAll(">", " > ").trim().split(/\s+/);
  const selector: Compound[] = [];
  for (const [i, word] of words.entries()) {
    if (word === ">") continue;
    const tests = word.match(SIMPLE) ?? [];
    if (!word || tests.join("") !== word) return undefined;
    selector.unshift({ tests, direct: words[i + 1] === ">" });
  }
  return selector.length ? selector : undefined;
}

function specificity(test: string): number {
  return test === "*" ? 0 : test[0] === "#" ? 1e4 : ".[:".includes(test[0]) ? 100 : 1;
}

function withoutComments(css: string): string {
  return css.includes("/*") ? css.replace(/\/\*.*?(\*\/|$)/gs, " ") : css;
}

/** Each selector list with its declarations. Of the conditional blocks, only those for any screen count. */
function* blocks(css: string): Generator<[string, string]> {
  const open: string[] = [];
  for (const [, text, brace] of withoutComments(css).matchAll(/([^{}]*)([{}]|$)/g)) {
    if (brace === "{") open.push(text.slice(text.lastIndexOf(";") + 1).trim());
    if (brace !== "}") continue;
    const selectors = open.pop();
    if (selectors && selectors[0] !== "@" && open.every((rule) => /^@media\s+(all|screen)$/.test(rule))) {
      yield [selectors, text];
    }
  }
}

function keysOf({ tag, attributes }: SvgElement): string[] {
  const classes = attributes.class?.split(/\s+/).map((name) => `.${name}`) ?? [];
  return ["*", tag, `#${attributes.id ?? ""}`, ...classes];
}

function passes(test: string, element: SvgElement): boolean {
  if (test === ":root") return !element.parent;
  if (test[0] !== "[") return keysOf(element).includes(test);
  const [name, value] = test.slice(1, -1).split("=");
  const actual = element.attributes[name];
  return value === undefined ? actual !== undefined : actual === value.replace(/["']/g, "");
}

function matches(selector: readonly Compound[], element: SvgElement): boolean {
  // The ancestors at which the selector so far can end. Backtracking instead could take exponential time.
  let reached = [element];
  for (const [i, { tests, direct }] of selector.entries()) {
    const candidates = i === 0 ? reached : direct ? reached.flatMap(({ parent }) => parent ?? []) : [];
    if (i > 0 && !direct) {
      for (let above = reached[0].parent; above; above = above.parent) candidates.push(above);
    }
    reached = candidates.filter((candidate) => tests.every((test) => passes(test, candidate)));
    if (reached.length === 0) return false;
  }
  return true;
}

/** The styles that a sheet, the `style` attribute and presentation attributes give to each element. */
export function cascade(css: string, omissions: Omissions): (element: SvgElement) => Style {
  const rules = new Map<string, CssRule[]>();
  let order = 0;
  let trials = 0;
  for (const [selectors, body] of blocks(css)) {
    const declarations = parseDeclarations(body);
    for (const text of selectors.split(",")) {
      const selector = parseSelector(text);
      if (selector) {
        const weight = selector.flatMap(({ tests }) => tests).reduce(
          (sum, test) => sum + specificity(test),
          0,
        );
        const key = selector[0].tests.findLast((test) => !"[:".includes(test[0])) ?? "*";
        append(rules, key, { selector, weight: weight + 1e-7 * order++, declarations });
      } else if (
        declarations.some(({ property }) => /^(display|visibility|opacity|transform)$/.test(property))
      ) {
        omissions.add("did not apply style rules that may hide or move shapes", JSON.stringify(text.trim()));
      }
    }
  }
  return (element) => {
    const { attributes } = element;
    if (rules.size === 0 && attributes.style === undefined) return (property) => attributes[property]?.trim();
    const candidates = keysOf(element).flatMap((key) => rules.get(key) ?? []);
    if ((trials += candidates.length) > MAX_STYLE_TRIALS) {
      throw new InputError(
        `the style sheet needs more than the limit of ${
          counted(MAX_STYLE_TRIALS, "rule check")
        }. Export the drawing ` +
          "with its styles as attributes.",
      );
    }
    const declarations = candidates.filter(({ selector }) => matches(selector, element)).sort((a, b) =>
      a.weight - b.weight
    )
      .flatMap((rule) => rule.declarations).concat(
        parseDeclarations(withoutComments(attributes.style ?? "")),
      );
    const values = new Map<string, string>();
    for (const { property, value, important } of declarations) if (!important) values.set(property, value);
    for (const { property, value, important } of declarations) if (important) values.set(property, value);
    return (property) => values.get(property) ?? attributes[property]?.trim();
  };
}
