/** ONELAB's JSON database, version 1.3. */
import * as v from "valibot";
import { refusal } from "../../solver/errors.ts";
import type { Log } from "../../solver/log.ts";
import { listNames } from "../../solver/wording.ts";
import { reading, readJson } from "../model/json.ts";
import { type Bindings, holdsText, type Parameter, parameterNamed, type Value } from "../model/parameters.ts";
import { validated } from "../model/validate.ts";

/** ONELAB's way of saying that there is no bound. */
const UNBOUNDED = 1e200;
/** Gmsh's own entries, and results. */
const NOT_INPUTS = /^(Gmsh|0Metamodel|0Modules|Output|ONELAB[^/]*)\//;

const value = v.union([v.number(), v.string()]);
const DATABASE = v.looseObject({
  onelab: v.looseObject({
    parameters: v.array(v.looseObject({
      name: v.string(),
      values: v.nullish(v.array(value)),
      min: v.nullish(v.number()),
      max: v.nullish(v.number()),
      step: v.nullish(v.number()),
      choices: v.nullish(v.array(value)),
      readOnly: v.nullish(v.union([v.boolean(), v.number()])),
      attributes: v.nullish(v.record(v.string(), v.unknown())),
    })),
  }),
});

/** The values that a database gives to `parameters`, and those parameters with its ranges and loops. */
export function readOnelab(
  path: string,
  parameters: readonly Parameter[],
  log: Log,
): { settings: Map<string, Value>; parameters: Parameter[] } {
  const document = readJson(path);
  const settings = new Map<string, Value>();
  const updated = new Map<Parameter, Parameter>();
  const unknown: string[] = [];
  reading(document, () => {
    validated(DATABASE, document.value).onelab.parameters.forEach((entry, i) => {
      const entryPath = ["onelab", "parameters", i];
      const isForeign = NOT_INPUTS.test(entry.name) && !parameters.some(({ name }) => name === entry.name);
      if (entry.readOnly || isForeign || !entry.values?.length) return;
      const find = (name: string): Parameter | undefined => parameterNamed(parameters, name, entryPath);
      // A parameter of the model file has no folder in its name.
      const parameter = find(entry.name) ??
        parameters.find(({ name, variable }) => !name && variable === entry.name.split("/").at(-1));
      if (!parameter) return void unknown.push(entry.name);
      const bound = (limit: number | null | undefined): number | undefined =>
        typeof limit === "number" && Math.abs(limit) < UNBOUNDED ? limit : undefined;
      const loop = entry.attributes?.Loop;
      const [given] = entry.values;
      if (entry.values.length > 1) {
        throw refusal(
          [...entryPath, "values"],
          `${JSON.stringify(entry.name)} takes one value, not ${entry.values.length}. Keep one.`,
        );
      }
      if (!holdsText(parameter) && (String(given).trim() === "" || !Number.isFinite(Number(given)))) {
        throw refusal(
          [...entryPath, "values"],
          `${JSON.stringify(entry.name)} takes a number such as 2.5, not ${JSON.stringify(given)}.`,
        );
      }
      if (settings.has(parameter.variable)) {
        throw refusal(
          entryPath,
          `this sets ${parameter.variable} a second time. Remove one of the two entries.`,
        );
      }
      settings.set(parameter.variable, holdsText(parameter) ? given : Number(given));
      updated.set(parameter, {
        ...parameter,
        min: bound(entry.min) ?? parameter.min,
        max: bound(entry.max) ?? parameter.max,
        step: entry.step || parameter.step,
        choices: entry.choices?.length ? entry.choices : parameter.choices,
        loop: loop === undefined ? parameter.loop : Number(loop) ? String(loop) : undefined,
      });
    });
  });
  if (unknown.length > 0) {
    log.warn(
      `${path}: ${listNames(unknown)} had no effect, being unknown here. The parameters are ${
        listNames(parameters.map(({ name, variable }) => name ?? variable)) || "none"
      }.`,
    );
  }
  return { settings, parameters: parameters.map((parameter) => updated.get(parameter) ?? parameter) };
}

/** A database of a run's inputs, and of its `results` as read-only parameters under Output/. */
export function onelabDatabase(bindings: Bindings, results: ReadonlyMap<string, number>): string {
  const inputs = bindings.parameters.map((parameter) => {
    const {
      name,
      variable,
      min = -UNBOUNDED,
      max = UNBOUNDED,
      step = 0,
      choices = [],
      readOnly,
      units,
      help,
      loop,
    } = parameter;
    const kind = holdsText(parameter) ? { type: "string" } : { type: "number", min, max, step };
    return {
      ...kind,
      name: name ?? `Parameters/${variable}`,
      values: [bindings.valueOf(parameter)],
      choices,
      readOnly,
      help,
      attributes: { Units: units, Loop: loop },
    };
  });
  const outputs = [...results].filter(([, result]) => Number.isFinite(result))
    .map(([path, result]) => ({
      type: "number",
      name: `Output/${path.replaceAll(".", "/")}`,
      values: [result],
      readOnly: true,
    }));
  return JSON.stringify(
    { onelab: { creator: "Lodestone", version: "1.3", parameters: [...inputs, ...outputs] } },
    null,
    2,
  ) + "\n";
}
