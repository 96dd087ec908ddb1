/** The regions of a model file, as the solver takes them. */
import { type KeyPath, refusal } from "../../solver/errors.ts";
import type { Region } from "../../solver/geometry/region.ts";
import { isGiven } from "../../solver/physics/keys.ts";
import { formatNumber } from "../../solver/wording.ts";
import type { RegionKeys } from "./schema.ts";
import type { Values } from "./values.ts";

const AXES = ["x", "y", "z"] as const;

export function regionOf(
  keys: RegionKeys | null | undefined,
  values: Values,
  dimension: number,
  path: KeyPath,
): Region {
  const bounds = (end: "min" | "max", open: number): number[] =>
    AXES.map((axis) => {
      const bound = keys?.[`${axis}_target_${end}`];
      return isGiven(bound) ? values.number(bound, [...path, `${axis}_target_${end}`]) : open;
    });
  const low = bounds("min", -Infinity);
  const high = bounds("max", Infinity);
  AXES.forEach((axis, i) => {
    if (low[i] <= high[i]) return;
    const [min, max] = [low[i], high[i]].map((bound) => formatNumber(bound, 7));
    throw refusal(
      path,
      `${axis}_target_min (${min}) is above ${axis}_target_max (${max}), so the region selects nothing. Swap them.`,
    );
  });
  const { name, where, point } = keys ?? {};
  return {
    low,
    high,
    names: isGiven(name) ? [name].flat().map(String) : undefined,
    where: isGiven(where) ? values.predicate(where, [...path, "where"]) : undefined,
    levelSets: isGiven(where) ? values.levelSets(where) : undefined,
    point: point ? values.vector(point, dimension, [...path, "point"]) : undefined,
  };
}
