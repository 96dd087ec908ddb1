/** Sorts the conditions of a model file by the physics that their targets belong to. */
import { about, type KeyPath, refusal } from "../../solver/errors.ts";
import type { Log } from "../../solver/log.ts";
import { isGiven, type Located } from "../../solver/physics/keys.ts";
import type { ModelKeys, Physics } from "../../solver/physics/problem.ts";
import { PHYSICS } from "../../solver/physics/registry.ts";
import { regionOf } from "./regions.ts";
import { innerKeys } from "./schema.ts";
import { entriesOf, type ModelSource } from "./source.ts";
import type { Values } from "./values.ts";

function takes({ keys: { targets } }: Physics, [name, inner]: KeyPath): boolean {
  return Object.hasOwn(targets, name) &&
    (inner === undefined || Object.hasOwn(innerKeys(targets[name]), inner));
}

/** The targets that are given. One that several physics have goes first by the keys inside it. */
function givenTargets(keys: Located["keys"]): KeyPath[] {
  const given = (object: unknown): string[] =>
    Object.entries(object ?? {}).filter(([, value]) => isGiven(value)).map(([name]) => name);
  const shared = given(keys).filter((name) => PHYSICS.filter((physics) => takes(physics, [name])).length > 1);
  return [
    ...shared.flatMap((name) => given(keys[name]).map((inner) => [name, inner])),
    ...given(keys).map((name) => [name]),
  ];
}

/** Which of the `solved` physics the targets belong to. One of any other physics is refused. */
function physicsOf({ keys, path }: Located, solved: readonly Physics[]): Physics[] {
  return givenTargets(keys).map((target) => {
    const found = solved.find((physics) => takes(physics, target));
    if (found) return found;
    const other = PHYSICS.find((physics) => takes(physics, target))!;
    const [{ name, drivenBy }] = solved;
    const orDriven = drivenBy?.physics === other
      ? `, or for ${drivenBy.effect} give "${drivenBy.materialKey}"`
      : "";
    throw refusal(
      [...path, ...target],
      `this target belongs to ${other.name} models, and this one's physics is ${name}. Set ` +
        `"physics": "${other.name}" in metadata${orDriven}.`,
    );
  });
}

/** The conditions of each of the `solved` physics, of which the model's own comes first. */
export function conditionsByPhysics(
  source: ModelSource,
  values: Values,
  dimension: number,
  solved: readonly Physics[],
  log: Log,
): ModelKeys["conditions"][] {
  const all = entriesOf(source, "boundary_conditions", source.file.boundary_conditions).map(
    ([name, keys]) => {
      const path = ["boundary_conditions", name];
      const region = regionOf(keys.region, values, dimension, [...path, "region"]);
      const targets = { keys: keys.targets, path: [...path, "targets"] };
      const owners = physicsOf(targets, solved);
      if (owners.length === 0) {
        log.warn(about(targets.path, "every target is null or absent, so this condition does nothing."));
      }
      return { condition: { name, path, region, targets }, owners: owners.length > 0 ? owners : [solved[0]] };
    },
  );
  return solved.map((physics) =>
    all.filter(({ owners }) => owners.includes(physics)).map(({ condition }) => condition)
  );
}
