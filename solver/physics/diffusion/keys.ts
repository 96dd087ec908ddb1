/** The targets of a diffusion in the model file. */
import * as v from "valibot";
import { type KeyPath, refusal } from "../../errors.ts";
import type { Spatial } from "../../fem/body.ts";
import { formatNumber, formatPoint } from "../../wording.ts";
import {
  closedObject,
  type Evaluator,
  isGiven,
  key,
  type Located,
  optionalSpatial,
  QUANTITY,
  type Quantity,
} from "../keys.ts";
import type { DiffusionTargets, Named, Vocabulary } from "./field.ts";

type Inner = Readonly<Record<string, Quantity>> | null | undefined;

export function quantityKeys(...names: readonly (Named | undefined)[]): v.ObjectEntries {
  return Object.fromEntries(
    names.filter(isGiven).map(([name, description]) => [name, key(QUANTITY, description)]),
  );
}

export function targetKeys(
  { value, flux, total, source, convection, contact, flow }: Vocabulary,
): v.ObjectEntries {
  return {
    ...quantityKeys(value, flux, total, source),
    ...convection &&
      { [convection[0]]: key(closedObject({ coefficient: QUANTITY, ambient: QUANTITY }), convection[1]) },
    ...quantityKeys(contact),
    floating: key(
      closedObject({ [flow]: v.nullish(QUANTITY) }),
      "One unknown value for the whole region, with the total that flows into it given.",
    ),
  };
}

function conductance(quantity: Quantity, path: KeyPath, values: Evaluator): Spatial {
  const spatial = values.spatial(quantity, path);
  return (point) => {
    const value = spatial(point);
    if (value >= 0) return value;
    throw refusal(path, `it is ${formatNumber(value)} at ${formatPoint(point)}. It may not be negative.`);
  };
}

export function readTargets(targets: Located, words: Vocabulary, values: Evaluator): DiffusionTargets {
  const { keys, path } = targets;
  const optional = (named?: Named): Spatial | undefined =>
    named && optionalSpatial(targets, named[0], values);
  const [convectionKey = ""] = words.convection ?? [];
  const [contactKey = ""] = words.contact ?? [];
  const convection = keys[convectionKey] as Inner;
  const contact = keys[contactKey] as Quantity | null | undefined;
  const floating = keys.floating as Inner;
  const read: DiffusionTargets = {
    value: optional(words.value),
    flux: optional(words.flux),
    total: optional(words.total),
    source: optional(words.source),
    contact: isGiven(contact) ? conductance(contact, [...path, contactKey], values) : undefined,
    convection: convection
      ? {
        coefficient: conductance(convection.coefficient, [...path, convectionKey, "coefficient"], values),
        ambient: values.spatial(convection.ambient, [...path, convectionKey, "ambient"]),
      }
      : undefined,
    floating: floating ? values.number(floating[words.flow] ?? 0, [...path, "floating"]) : undefined,
  };
  const isExclusive = read.contact || read.value && floating;
  if (isExclusive && Object.values(read).filter(isGiven).length > 1) {
    const name = read.contact ? contactKey : "floating";
    throw refusal(
      path,
      `"${name}" cannot share a condition with the other targets here. Give it one of its own.`,
    );
  }
  return read;
}
