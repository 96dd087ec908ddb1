/** The keys of a MeshFEM .bc file, and what its selectors and vectors mean on a mesh. */
import * as v from "valibot";
import { InputError } from "../../solver/errors.ts";
import type { Spatial } from "../../solver/fem/body.ts";
import type { Bounds } from "../../solver/geometry/bounds.ts";
import { dot } from "../../solver/linear/dense.ts";
import { boundsOf, type Mesh } from "../../solver/mesh/mesh.ts";
import { suggest } from "../../solver/wording.ts";
import type { Quantity } from "./schema.ts";
import { Values } from "./values.ts";

const numbers = v.array(v.number()), indices = v.array(v.pipe(v.number(), v.integer("a whole number")));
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

/** A warning for each unknown key that is near to a known one. MeshFEM's files may hold any others. */
export function misspeltKeys(file: ConditionsFile): string[] {
  const among = (given: object, known: object, path: string): string[] =>
    Object.keys(given).flatMap((key) => {
      const hint = Object.hasOwn(known, key) ? "" : suggest(key, Object.keys(known));
      return hint ? [`${path}${key}: this key is unknown, and has no effect.${hint}`] : [];
    });
  return [
    ...among(file, CONDITIONS_SCHEMA.entries, ""),
    ...file.regions.flatMap((entry, i) => among(entry, region.entries, `regions.${i}.`)),
  ];
}

/** MeshFEM's own reach, for a `path` and for a periodic pair. */
export const REACH = 1e-5;

/** Two or three entries, made as long as the mesh's dimension. */
export function fitted<T extends Quantity>(vector: readonly T[], dimension: number, path: string): (T | 0)[] {
  if (vector.length < 2 || vector.length > 3) {
    throw new InputError(`${path}: must have 2 or 3 entries, not ${vector.length}.`);
  }
  if (dimension === 2 && !(Math.abs(Number(vector[2] ?? 0)) <= 1e-6)) {
    throw new InputError(
      `${path}: the mesh is 2D, so a third entry must be 0, not ${
        vector[2]
      }. This file may be meant for a 3D mesh.`,
    );
  }
  return [...vector, 0 as const].slice(0, dimension);
}

function nearPath(points: readonly number[][], point: readonly number[]): boolean {
  return points.some((from, i) => {
    const along = (points[i + 1] ?? from).map((x, axis) => x - from[axis]),
      offset = from.map((x, axis) => point[axis] - x);
    const t = Math.max(0, Math.min(1, dot(along, offset) / dot(along, along) || 0));
    return Math.hypot(...offset.map((x, axis) => x - t * along[axis])) <= REACH;
  });
}

function inPolygon(points: readonly number[][], [x, y]: readonly number[]): boolean {
  return points.filter(([ax, ay], i) => {
        const [bx, by] = points.at(i - 1)!;
        return ay > y !== by > y && x < ax + (bx - ax) * (y - ay) / (by - ay);
      }).length % 2 === 1;
}

export interface Selector {
  has(point: readonly number[]): boolean;
  /** The entry's `value`, with an entry for each axis. */
  value(): Spatial[];
}

/** The first selector that the entry has; with none, the origin. */
export function selectorOf(entry: RegionEntry, mesh: Mesh, path: string): Selector {
  const d = mesh.dimension, bounds = boundsOf(mesh), key = entry.box ? "box" : "box%", given = entry[key];
  const listsFacets = /^dirichlet[xyz]* elements$/.test(entry.type);
  if (entry["element vertices"] ? !listsFacets && !given : listsFacets) {
    throw new InputError(
      `${path}: "element vertices" and the type "dirichlet elements" go together. Give both or neither.`,
    );
  }
  const corner = (name: "minCorner" | "maxCorner"): number[] =>
    fitted(given?.[name] ?? [0, 0], d, `${path}.${key}.${name}`)
      .map((x, axis) => given && key === "box%" ? (1 - x) * bounds[0][axis] + x * bounds[1][axis] : x);
  const box: Bounds = [corner("minCorner"), corner("maxCorner")];
  const shape = given ? undefined : (["path", "polygon"] as const).find((name) => entry[name]);
  const points = shape && entry[shape]!.map((point, i) => fitted(point, d, `${path}.${shape}.${i}`));

  const variables = new Map(
    ([["mesh", bounds], ["region", box]] as const).flatMap(([name, [low, high]]) =>
      low.flatMap((
        x,
        i,
      ): [string, number][] => [[`${name}_min_${i}`, x], [`${name}_max_${i}`, high[i]], [
        `${name}_size_${i}`,
        high[i] - x,
      ]])
    ),
  );
  const values = new Values({
    lookUp: (name) => variables.get(name),
    names: () => [...variables.keys()],
    meshfem: true,
  });
  return {
    has: (point) =>
      points
        ? (shape === "path" ? nearPath : inPolygon)(points, point)
        : box[0].every((x, axis) => point[axis] >= x && point[axis] <= box[1][axis]),
    value(): Spatial[] {
      if (!entry.value) {
        throw new InputError(`${path}.value: this is missing. Add it, as in "value": [0, 0, 0].`);
      }
      return fitted(entry.value, d, `${path}.value`).map((quantity, axis) =>
        values.spatial(quantity, `${path}.value.${axis}`)
      );
    },
  };
}
