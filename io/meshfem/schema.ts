/** The keys of a MeshFEM .bc file. */
import * as v from "valibot";
import { type KeyPath, refusal } from "../../solver/errors.ts";
import type { Quantity } from "../../solver/physics/keys.ts";
import { suggest } from "../../solver/wording.ts";

const numbers = v.array(v.number());
const indices = v.array(v.pipe(v.number(), v.integer("a whole number")));
const box = v.looseObject({ minCorner: numbers, maxCorner: numbers });

const region = v.looseObject({
  type: v.string(),
  value: v.optional(v.array(v.union([v.number(), v.string()]), "a list such as [0, -10, 0]")),
  values: v.optional(
    v.array(v.tuple([numbers, v.union([indices, v.array(indices)], "a list of nodes or of facets")])),
  ),
  "box": v.optional(box),
  "box%": v.optional(box),
  "element vertices": v.optional(v.array(indices)),
  path: v.optional(v.array(numbers)),
  polygon: v.optional(v.array(numbers)),
});

export const CONDITIONS_SCHEMA = v.looseObject({
  regions: v.array(region),
  no_rigid_motion: v.optional(v.boolean()),
  pin_translation: v.optional(v.pipe(v.string(), v.regex(/^[xyz]*$/, 'letters such as "xy"'))),
  fix_periodic_pair_x: v.optional(v.picklist(["y", "z"])),
  fix_periodic_pair_y: v.optional(v.picklist(["x", "z"])),
  fix_periodic_pair_z: v.optional(v.picklist(["x", "y"])),
});

export type ConditionsFile = v.InferOutput<typeof CONDITIONS_SCHEMA>;
export type RegionEntry = v.InferOutput<typeof region>;

/** Something to tell the user about a place in the file. */
export interface Remark {
  readonly path: KeyPath;
  readonly text: string;
}

/** Each unknown key that is near to a known one. MeshFEM's files may hold any others. */
export function misspeltKeys(file: ConditionsFile): Remark[] {
  const among = (given: object, known: object, path: KeyPath): Remark[] =>
    Object.keys(given).flatMap((key) => {
      const hint = Object.hasOwn(known, key) ? "" : suggest(key, Object.keys(known));
      return hint ? [{ path: [...path, key], text: `this key is unknown, and has no effect.${hint}` }] : [];
    });
  return [
    ...among(file, CONDITIONS_SCHEMA.entries, []),
    ...file.regions.flatMap((entry, i) => among(entry, region.entries, ["regions", i])),
  ];
}

/** A third entry up to this size counts as 0. */
const FLAT = 1e-6;

/** Two or three entries, made as long as the mesh's dimension. */
export function fitted<T extends Quantity>(
  vector: readonly T[],
  dimension: number,
  path: KeyPath,
): (T | 0)[] {
  if (vector.length < 2 || vector.length > 3) {
    throw refusal(path, `must have 2 or 3 entries, not ${vector.length}.`);
  }
  if (dimension === 2 && !(Math.abs(Number(vector[2] ?? 0)) <= FLAT)) {
    throw refusal(
      path,
      `the mesh is 2D, so a third entry must be 0, not ${vector[2]}. This file may be meant for a 3D mesh.`,
    );
  }
  return [...vector, 0 as const].slice(0, dimension);
}
